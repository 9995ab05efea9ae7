// SPDX-License-Identifier: MIT
#pragma once

#include "base/time.h"

namespace ledpulse {

/// All timing logic reads the time from a Clock, so that tests can substitute a simulated one.
class Clock
{
public:
	virtual ~Clock() = default;

	virtual Time now() noexcept = 0;
	virtual RawTime raw() noexcept = 0;
	/// The CPU time that the calling thread has used.
	virtual Duration cpuTime() noexcept = 0;

	/// Busy-waits until \a time, and returns the clock reading that ended the wait.
	virtual Time spinUntil(Time time) noexcept = 0;
	virtual RawTime spinUntil(RawTime time) noexcept = 0;
	/// Sleeps until \a time. A signal does not end the sleep early.
	virtual void sleepUntil(Time time) noexcept = 0;

	// The two clocks drift apart, so a conversion is valid only near the present. The order of the
	// two readings makes the result late rather than early.

	RawTime toRaw(Time time) noexcept
	{
		const Duration left = time - now();
		return raw() + left;
	}

	Time fromRaw(RawTime time) noexcept
	{
		const Duration left = time - raw();
		return now() + left;
	}
};

/// Reads the kernel's clocks. Any thread may use a SystemClock.
class SystemClock final : public Clock
{
public:
	Time now() noexcept override;
	RawTime raw() noexcept override;
	Duration cpuTime() noexcept override;
	Time spinUntil(Time time) noexcept override;
	RawTime spinUntil(RawTime time) noexcept override;
	void sleepUntil(Time time) noexcept override;
};

} // namespace ledpulse
