#pragma once

#include <algorithm>
#include <optional>

#include "base/time.h"

namespace ledpulse::flash {

/// Keeps the flash time in any interval T within limit + duty x T.
///
/// It is a bucket that holds `limit`, that a lit flash drains, and that refills at the rate
/// `duty` all the while. Its whole state is the time at which it will be full again.
class FlashBudget
{
public:
	FlashBudget() = default;
	FlashBudget(Duration limit, double duty);

	/// The earliest start for \a count shots, one each \a period. Empty if they never fit.
	std::optional<Time> earliestStart(Duration length, unsigned count, Duration period) const;

	/// The longest shot that may begin at \a start.
	Duration longestShot(Time start) const noexcept;
	/// Whether that is \a length, or as much of it as any shot may have.
	bool paysInFull(Time start, Duration length) const noexcept
	{
		return longestShot(start) >= std::min(length, capacity_);
	}

	void spend(Time on, Time off) noexcept;

	Time fullAt() const noexcept { return fullAt_; }
	/// Takes over the account of an earlier daemon, whose limits may have been others.
	void inherit(Time fullAt, Time now) noexcept;

private:
	/// The limit, less a little for the last write to arrive in.
	Duration capacity_{};
	double duty_ = 1;
	Time fullAt_;
};

} // namespace ledpulse::flash
