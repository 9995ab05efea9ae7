// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <optional>

#include "base/time.h"

namespace ledpulse::flash {

/// Keeps the flash time in any interval T within limit + duty x T.
///
/// The budget is a token bucket that holds `limit`. A lit flash drains the bucket, which refills at
/// the rate `duty` all the while. The only state is the time at which it will be full again.
class FlashBudget
{
public:
	FlashBudget() = default;
	FlashBudget(Duration limit, double duty);

	/// The earliest start for \a count shots, one each \a period. Empty if they never fit.
	std::optional<Time> earliestStart(Duration length, unsigned count, Duration period) const;

	/// The longest shot that may begin at \a start.
	Duration longestShot(Time start) const noexcept;
	/// Whether a shot at \a start gets its whole \a length, or at least the most that any shot may.
	bool allowsInFull(Time start, Duration length) const noexcept
	{
		return longestShot(start) >= std::min(length, capacity_);
	}

	void spend(Time on, Time off) noexcept;

	Time fullAt() const noexcept { return fullAt_; }
	/// Continues the budget of an earlier daemon, which may have had different limits.
	void inherit(Time fullAt, Time now) noexcept;

private:
	/// The limit, less a margin for the write that ends the shot.
	Duration capacity_{};
	double duty_ = 1;
	Time fullAt_;
};

} // namespace ledpulse::flash
