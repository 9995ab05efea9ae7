// A real-time thread that takes 95 % of a CPU is stopped by the kernel for 50 ms, and the guard
// with it, whatever is lit. So every use of the thread is counted here, and has a share.

#pragma once

#include <array>

#include "base/clock.h"

namespace ledpulse::realtime {

class CpuAccount
{
public:
	explicit CpuAccount(Clock &clock) : clock_(clock) {}

	// Work that goes on for ever, as a share of the CPU.

	/// Of a step that takes \a cost each \a interval, with the cost of waking up for it.
	double loadOf(Duration cost, Duration interval) const noexcept;
	void changeLoad(double from, double to) noexcept;
	/// Whether there is too much to take on more; or so much that some must go.
	bool full() const noexcept;
	bool overfull() const noexcept;

	// Work that comes and goes.

	/// Spinning before exact edges may have half of what is not taken for ever.
	void chargeSpin(Duration spent, Time now) noexcept;
	Duration spinInHand(Time now) const noexcept;
	/// Trains may have \a share of what is not taken for ever.
	void chargeTrain(Duration spent, double share, Time now) noexcept;
	Time trainsRestUntil() const noexcept { return trainsRestUntil_; }

	/// For every step and spin. Of \a took, only \a owed was the job's own doing.
	void charge(Duration took, Duration owed, bool step, Time now) noexcept;
	/// Whether all work together has had too much of the CPU of late.
	bool exhausted(Time now) const noexcept { return allRestUntil_ > now; }

private:
	double spinShare() const noexcept { return (1 - load_) / 2; }
	void measureOverhead(Time now) noexcept;

	Clock &clock_;
	double load_ = 0;
	Time trainsRestUntil_;
	Time spinsPaidAt_;
	Time allRestUntil_;

	/// What the kernel and the scheduler add to a step: the least of the last few measurements.
	Duration overhead_ = 3us;
	std::array<Duration, 3> overheads_{3us, 3us, 3us};
	Time measuringSince_;
	Duration cpuTimeThen_{};
	Duration seenSince_{};
	unsigned stepsSince_ = 0;
};

} // namespace ledpulse::realtime
