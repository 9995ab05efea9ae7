// SPDX-License-Identifier: MIT
#include "base/clock.h"

#include <cerrno>

namespace ledpulse {

namespace {

Duration readClock(clockid_t clock)
{
	timespec time{};
	clock_gettime(clock, &time);
	return toTime(time).time_since_epoch();
}

} // namespace

Time SystemClock::now() noexcept
{
	return std::chrono::steady_clock::now();
}

RawTime SystemClock::raw() noexcept
{
	return RawTime(readClock(CLOCK_MONOTONIC_RAW));
}

Duration SystemClock::cpuTime() noexcept
{
	return readClock(CLOCK_THREAD_CPUTIME_ID);
}

Time SystemClock::spinUntil(Time time) noexcept
{
	for (;;) {
		if (const Time reading = now(); reading >= time)
			return reading;
	}
}

RawTime SystemClock::spinUntil(RawTime time) noexcept
{
	for (;;) {
		if (const RawTime reading = raw(); reading >= time)
			return reading;
	}
}

void SystemClock::sleepUntil(Time time) noexcept
{
	const timespec deadline = toTimespec(time);
	while (clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &deadline, nullptr) == EINTR) {
	}
}

} // namespace ledpulse
