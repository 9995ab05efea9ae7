// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <array>

#include "base/time.h"

namespace ledpulse::sim {

/// Gives the duty cycle of a pin. A PWM channel states its duty cycle, and a line's is measured
/// from its edges.
class DutyMeter
{
public:
	/// A line that has not moved for \a steadyAfter is taken to have stopped.
	explicit DutyMeter(Duration steadyAfter) : steadyAfter_(steadyAfter) {}

	void input(Time time, double value)
	{
		if (time - changedAt_ >= steadyAfter_)
			cycles_ = 0;
		else if (value == 1 && value_ == 0 && changedAt_ - roseAt_ < steadyAfter_)
			recent_[cycles_++ % recent_.size()] = ratio(changedAt_ - roseAt_, time - roseAt_);

		roseAt_ = value == 1 ? time : roseAt_;
		changedAt_ = time;
		value_ = value;
	}

	/// The median of the last few cycles, so that one late edge does not hide the level.
	double dutyAt(Time time) const
	{
		if (cycles_ == 0 || time - changedAt_ >= steadyAfter_)
			return value_;

		auto sorted = recent_;
		const auto count = static_cast<std::ptrdiff_t>(std::min(cycles_, sorted.size()));
		std::ranges::nth_element(sorted.begin(), sorted.begin() + count / 2,
		                         sorted.begin() + count);
		return *(sorted.begin() + count / 2);
	}

	double value() const { return value_; }
	Time changedAt() const { return changedAt_; }

private:
	Duration steadyAfter_;
	double value_ = 0;
	Time changedAt_;
	Time roseAt_;
	std::array<double, 5> recent_{};
	size_t cycles_ = 0;
};

} // namespace ledpulse::sim
