#pragma once

#include <atomic>

#include "base/time.h"

namespace ledpulse::guard {

/// What a flash has spent, in memory that may outlive the daemon. All zeros is a rested flash.
/// Whenever its writers die, it errs towards having spent more.
struct BudgetRecord {
	static_assert(std::atomic<Time>::is_always_lock_free, "a lock would not be shared");

	/// When the budget will be whole again, not counting a shot that is lit.
	std::atomic<Time> fullAt;
	/// Set before a shot is lit, and cleared once it has been counted.
	std::atomic<Time> litSince;
	/// When someone other than the real-time thread first made the lines dark after that.
	std::atomic<Time> cutAt;

	/// Returns whether it is the first cut that the real-time thread has yet to hear of.
	bool noteCut(Time time) noexcept
	{
		Time none;
		return cutAt.compare_exchange_strong(none, time);
	}
};

} // namespace ledpulse::guard
