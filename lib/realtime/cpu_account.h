// SPDX-License-Identifier: MIT

// When real-time threads use 95 % of a CPU, the kernel throttles them for 50 ms. That also stops
// the guard, even while a flash is lit. CpuAccount therefore limits each kind of work to a share of
// the CPU.
//
// Periodic work is counted as a load, which is a fraction of one CPU. Other work is rate-limited:
// each charge moves a timestamp forward by the time spent divided by the share, and the work is
// over its limit while that timestamp is too far ahead.

#pragma once

#include <array>

#include "base/clock.h"

namespace ledpulse::realtime {

class CpuAccount
{
public:
	explicit CpuAccount(Clock &clock) : clock_(clock) {}

	// Periodic work.

	/// The load of a step that takes \a cost every \a interval, including the wake-up overhead.
	double loadOf(Duration cost, Duration interval) const noexcept;
	void changeLoad(double from, double to) noexcept;
	/// When full(), a new periodic job is rejected. When overfull(), an admitted job is evicted.
	bool full() const noexcept;
	bool overfull() const noexcept;

	// Sporadic work.

	/// Spinning before exact edges may use half of the CPU time that periodic work leaves.
	void chargeSpin(Duration spent, Time now) noexcept;
	Duration spinCreditLeft(Time now) const noexcept;
	/// Trains may use \a share of the CPU time that periodic work leaves.
	void chargeTrain(Duration spent, double share, Time now) noexcept;
	Time trainsThrottledUntil() const noexcept { return trainsThrottledUntil_; }

	/// Records a step or a spin that lasted \a elapsed. Only \a charged counts against the limit,
	/// because the rest was a stall.
	void charge(Duration elapsed, Duration charged, bool step, Time now) noexcept;
	/// Whether all work together has recently exceeded its share of the CPU.
	bool exhausted(Time now) const noexcept { return allThrottledUntil_ > now; }

private:
	double spinShare() const noexcept { return (1 - load_) / 2; }
	void measureOverhead(Time now) noexcept;

	Clock &clock_;
	double load_ = 0;
	Time trainsThrottledUntil_;
	Time spinsChargedUntil_;
	Time allThrottledUntil_;

	/// The CPU time that the kernel and the scheduler add to a step, as the minimum of overheads_.
	Duration overhead_ = 3us;
	std::array<Duration, 3> overheads_{3us, 3us, 3us};
	Time measuringSince_;
	Duration cpuTimeAtStart_{};
	Duration measuredTime_{};
	unsigned measuredSteps_ = 0;
};

} // namespace ledpulse::realtime
