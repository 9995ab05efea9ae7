// SPDX-License-Identifier: MIT
#include "fake_clock.h"

#include <algorithm>

namespace ledpulse::test {

namespace {

Duration paced(Duration duration, double factor)
{
	return factor == 1 ? duration : scaled(duration, factor);
}

} // namespace

Time FakeClock::now() noexcept
{
	return time += 20ns;
}

RawTime FakeClock::raw() noexcept
{
	return rawAt(now());
}

Duration FakeClock::cpuTime() noexcept
{
	return time.time_since_epoch() - slept;
}

Time FakeClock::spinUntil(Time until) noexcept
{
	spun += std::max(0ns, until - time);
	return time = std::max(time, until == overrun.first ? overrun.second : until);
}

RawTime FakeClock::spinUntil(RawTime until) noexcept
{
	if (until > rawAt(time))
		spinUntil(origin + paced(until - RawTime(), pace) + 1ns);
	return rawAt(time);
}

void FakeClock::sleepUntil(Time until) noexcept
{
	slept += std::max(0ns, until - time);
	time = std::max(time, until);
}

Time FakeClock::trueTime(Time reading) const
{
	return origin + rawAt(reading).time_since_epoch();
}

RawTime FakeClock::rawAt(Time reading) const
{
	return RawTime(paced(reading - origin, 1 / pace));
}

} // namespace ledpulse::test
