// SPDX-License-Identifier: MIT
#pragma once

#include <atomic>

#include "base/time.h"

namespace ledpulse::guard {

/// How much of its budget a flash has spent. The record may outlive the daemon, and all zeros mean
/// a full budget. `fullAt` is raised before `litSince` is cleared, so a crash between the two
/// stores charges a shot twice rather than not at all.
struct BudgetRecord {
	static_assert(std::atomic<Time>::is_always_lock_free, "a lock would not be shared");

	/// When the budget will be full again, not counting a shot that is lit now.
	std::atomic<Time> fullAt;
	/// This is set before a shot is lit, and cleared once the shot has been charged.
	std::atomic<Time> litSince;
	/// When the guard or --flash-off first drove the lines low after `litSince`.
	std::atomic<Time> cutAt;

	/// Returns true if this is the first cut since the real-time thread last cleared `cutAt`.
	bool noteCut(Time time) noexcept
	{
		Time none;
		return cutAt.compare_exchange_strong(none, time);
	}
};

} // namespace ledpulse::guard
