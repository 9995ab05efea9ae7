// SPDX-License-Identifier: MIT
#pragma once

#include "base/small_thread.h"
#include "daemon/guard/line_records.h"

namespace ledpulse::daemon {

/// Implements --flash-off, for when the daemon and the guard have both been killed. It drives low
/// the lines that a daemon has recorded, and then the other guarded lines of the board file. It
/// keeps trying for as long as a stop may take, and then logs the lines that may still be lit.
/// Returns the exit status. If a line's request is still hanging by then, it ends the process.
int flashOff(const Options &options);

/// The daemon's side of --flash-off. Create it when the daemon holds its lines and is sure to
/// serve, so that a daemon that fails to start leaves the records of an earlier one as they are.
class RecordedLines
{
public:
	/// Records the lines of \a board in place of any earlier records of them. If an earlier daemon
	/// has left records of other lines, a thread drives those lines low as flashOff() would.
	RecordedLines(const board::Board &board, const Options &options);

	/// Call this only when the lines are known to be dark.
	void remove() const;

private:
	LineRecords own_;
	std::optional<SmallThread> leftOverThread_;
};

} // namespace ledpulse::daemon
