// SPDX-License-Identifier: MIT
#pragma once

#include <utility>

#include "base/clock.h"

namespace ledpulse::test {

class FakeClock final : public Clock
{
public:
	static constexpr Time origin{1000s};

	Time now() noexcept override;
	RawTime raw() noexcept override;
	Duration cpuTime() noexcept override;
	Time spinUntil(Time until) noexcept override;
	RawTime spinUntil(RawTime until) noexcept override;
	void sleepUntil(Time until) noexcept override;

	/// What a chip would make of a reading of now().
	Time trueTime(Time reading) const;

	Time time = origin;
	/// How fast NTP runs CLOCK_MONOTONIC.
	double pace = 1;
	/// A spin that is to end at the first of these ends at the second.
	std::pair<Time, Time> overrun{never, never};
	Duration spun{};
	Duration slept{};

private:
	RawTime rawAt(Time reading) const;
};

} // namespace ledpulse::test
