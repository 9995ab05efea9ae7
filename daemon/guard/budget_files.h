// SPDX-License-Identifier: MIT

// A restart must not refill a flash's budget, so its BudgetRecord lies in a small file on a tmpfs,
// which the daemon and the guard map. That wears no disk. A reboot loses the file, but takes long
// enough for the flash to cool.

#pragma once

#include <list>

#include "base/fd.h"
#include "board/board.h"
#include "daemon/options.h"
#include "guard/budget_record.h"

namespace ledpulse::daemon {

/// Daemons with the same state directory share the record of a flash with the same name.
class BudgetFiles
{
public:
	explicit BudgetFiles(const Options &options);
	BudgetFiles(const BudgetFiles &) = delete;
	BudgetFiles &operator=(const BudgetFiles &) = delete;
	~BudgetFiles();

	/// Returns null if there is no state directory. If the file cannot be used, it logs a warning
	/// and returns a record with an empty budget, because the flash may have just been fired.
	guard::BudgetRecord *open(const board::Led &flash);

private:
	struct Mapping {
		Fd file;
		guard::BudgetRecord *record = nullptr;
	};

	void removeFullRecords() const;

	std::filesystem::path directory_;
	/// With the LED's name, this selects the file. It is empty if no records are kept.
	std::string key_;
	std::list<Mapping> mappings_;
};

} // namespace ledpulse::daemon
