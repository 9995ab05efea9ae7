#pragma once

#include "base/time.h"

namespace ledpulse {

/// Where all timing logic gets its time from, so that it can run on a simulated one.
class Clock
{
public:
	virtual ~Clock() = default;

	virtual Time now() noexcept = 0;
	virtual RawTime raw() noexcept = 0;
	/// How much of a CPU's time the calling thread has used.
	virtual Duration cpuTime() noexcept = 0;

	/// These wait without giving up the CPU, and return the time at which they stopped.
	virtual Time spinUntil(Time time) noexcept = 0;
	virtual RawTime spinUntil(RawTime time) noexcept = 0;
	/// Waits, and cannot be woken early.
	virtual void sleepUntil(Time time) noexcept = 0;

	// The two clocks drift apart, so these hold for the present only. They err on the late side.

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

/// The kernel's clocks. For any thread.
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
