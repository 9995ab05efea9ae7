// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>
#include <ctime>
#include <limits>
#include <string>

namespace ledpulse {

using namespace std::chrono_literals;

using Duration = std::chrono::nanoseconds;

/// A point on CLOCK_MONOTONIC.
using Time = std::chrono::time_point<std::chrono::steady_clock, Duration>;

/// RawTime is a point on CLOCK_MONOTONIC_RAW. Pulse widths are measured on that clock, because NTP
/// may run CLOCK_MONOTONIC up to 10 % fast or slow.
struct RawClock {
};
using RawTime = std::chrono::time_point<RawClock, Duration>;

/// How long to wait on CLOCK_MONOTONIC so that \a least has passed even if NTP slews the clock.
constexpr Duration slewProof(Duration least)
{
	return least + least / 10;
}

/// Adding to `never` or `forever` overflows, so use later() where either, or a far time, can occur.
inline constexpr Time never = Time::max();
inline constexpr Duration forever = Duration::max();

constexpr Time later(Time time, Duration wait)
{
	return time == never || wait == forever || (wait > 0ns && time > never - wait) ? never
	                                                                               : time + wait;
}

constexpr uint64_t toNs(Time time)
{
	return static_cast<uint64_t>(time.time_since_epoch().count());
}

/// A 32-bit time_t holds only 68 years. A later \a time is capped, since it would otherwise wrap
/// into the past and make whoever waits for it spin.
constexpr timespec toTimespec(Time time)
{
	time = std::min(time, Time(std::chrono::seconds(std::numeric_limits<int32_t>::max())));
	timespec result{};
	result.tv_sec = static_cast<time_t>(time.time_since_epoch() / 1s);
	result.tv_nsec = static_cast<long>((time.time_since_epoch() % 1s).count());
	return result;
}

constexpr Time toTime(const timespec &time)
{
	return Time(std::chrono::seconds(time.tv_sec) + Duration(time.tv_nsec));
}

/// \a duration times \a factor, to the nearest nanosecond.
inline Duration scaled(Duration duration, double factor)
{
	return std::chrono::round<Duration>(duration * factor);
}

inline double ratio(Duration part, Duration whole)
{
	return static_cast<double>(part.count()) / static_cast<double>(whole.count());
}

} // namespace ledpulse
