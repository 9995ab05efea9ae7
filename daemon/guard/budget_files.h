// A restart must not refill a flash's budget, so its ledger is a small file in memory, which the
// daemon and the guard map. It costs no write to a disk, and a reboot rests the flash anyway.

#pragma once

#include <list>

#include "base/fd.h"
#include "board/board.h"
#include "daemon/options.h"
#include "guard/budget_record.h"

namespace ledpulse::daemon {

/// Daemons with the same state directory share their ledgers, by the names of the LEDs.
class BudgetFiles
{
public:
	explicit BudgetFiles(const Options &options);
	BudgetFiles(const BudgetFiles &) = delete;
	BudgetFiles &operator=(const BudgetFiles &) = delete;
	~BudgetFiles();

	/// Null if there is no state directory. If the ledger cannot be kept, it warns and gives one
	/// that is spent, since nothing says that the flash has rested.
	guard::BudgetRecord *open(const board::Led &flash);

private:
	struct Book {
		Fd file;
		guard::BudgetRecord *ledger = nullptr;
	};

	void sweep() const;

	std::filesystem::path directory_;
	/// Empty if nothing is kept.
	std::string owner_;
	std::list<Book> books_;
};

} // namespace ledpulse::daemon
