// SPDX-License-Identifier: MIT

// A LineWatchdog watches the GuardState of one flash, or those of all software PWM on one device.
// When an LED is overdue or unwanted, or the daemon is exiting, the watchdog drives its lines low.
// It repeats that until the writes have worked or the device is gone.

#pragma once

#include <vector>

#include "guard/backup_writer.h"

namespace ledpulse::guard {

struct WatchedLed {
	/// The LED's index on its board.
	size_t index = 0;
	/// Writes every line low. Returns 0 or an errno, which is ENODEV only if no retry can help.
	std::function<int()> darken;
	/// Only a flash has a record, and only a flash with a select line has a backup writer.
	BudgetRecord *budgetRecord = nullptr;
	BackupWriter *backupWriter = nullptr;
};

class LineWatchdog final : public Task
{
public:
	LineWatchdog(Clock &clock, const std::vector<WatchedLed> &leds);

	/// \a position counts the LEDs that were given to the constructor.
	GuardState &guardState(size_t position) { return states_[position]; }

	Time due() noexcept override;
	void run(const OnCut &onCut) noexcept override;
	bool finished() const noexcept override;
	void markDaemonExiting() noexcept override;
	void markWriterDead() noexcept override;

private:
	struct Entry {
		WatchedLed led;
		GuardState *state = nullptr;
		Time unwantedSince = never;
		Time retryAt;
		bool finished = false;
	};

	Time dueAt(Entry &entry) noexcept;
	/// Returns true if the daemon is still running and has to be told of the cut.
	bool cut(Entry &entry) noexcept;

	Clock &clock_;
	SharedArray<GuardState> states_;
	std::vector<Entry> entries_;
};

} // namespace ledpulse::guard
