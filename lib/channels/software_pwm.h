// SPDX-License-Identifier: MIT
#pragma once

#include "channels/status.h"
#include "channels/timed_line.h"
#include "guard/guard_state.h"

namespace ledpulse::channels {

/// Makes a duty cycle on an output that can only switch. The thread sleeps between edges, so edges
/// may be late. Each phase is timed from the edge that began it, so lateness never makes a phase
/// too short. The error of one cycle is compensated in the next, which keeps the mean right. The
/// thread spins through a phase that is too short for a sleep. If the high is too short for a
/// write, the whole cycle is stretched.
///
/// A line that stayed high would give the full current, so each rise is first declared to the
/// guard.
class SoftwarePwm
{
public:
	struct Rules {
		Duration period;
		Duration shortestLow{};
		Duration shortestHigh{};
		/// The largest factor by which a cycle may be stretched.
		double longestStretch = 1;
	};

	/// Edge::error has this value, instead of an errno, if a cut by the guard prevented the write.
	static constexpr int cutByGuard = -1;

	/// \a guardState is null for a line that only ever takes steady levels.
	SoftwarePwm(const TimedLine &line, const Rules &rules, guard::GuardState *guardState,
	            Clock &clock, Statistics &statistics);

	/// The earliest time at which set() may be given \a high.
	Time allowedAt(Duration high) const noexcept;
	/// Sets the high time. Zero and the whole period are steady levels, and are written at once. If
	/// the PWM is already running, its cycle is not restarted.
	Edge set(Duration high) noexcept;

	/// When to call toggle().
	Time due() const noexcept;
	Edge toggle() noexcept;

	bool switching() const noexcept { return high_ > 0ns && high_ < period_; }
	bool switches(Duration high) const noexcept { return high > 0ns && high < rules_.period; }
	Duration writeTime() const noexcept { return line_.writeTime(); }
	/// How long toggle() occupies the thread when the high time is \a high.
	Duration cost(Duration high) const noexcept;

	/// Returns a SlowLine fault if writes are too slow for a high time of \a high.
	Fault check(Duration high) const noexcept;
	/// Returns an OffDuty fault while the mean duty cycle has been wrong for several windows.
	Fault drift() const noexcept;

private:
	Edge flip() noexcept;
	Edge write(bool high) noexcept;
	void closeCycle(Time end) noexcept;

	TimedLine line_;
	Rules rules_;
	guard::GuardState *guardState_;
	Clock &clock_;
	Statistics &statistics_;

	/// The high time and the period in use, after any stretching.
	Duration high_{};
	Duration period_;
	bool isHigh_ = false;
	Time lastEdge_;
	Time nextCycle_;
	Time cycleStart_ = never;
	Duration lastHigh_{};
	/// How much longer the line has been high than it should. The next high is that much shorter.
	Duration surplus_{};

	/// The mean high time is measured over consecutive windows.
	Time windowStart_;
	Duration highInWindow_{};
	Duration meanHigh_{};
	unsigned badWindows_ = 0;
};

} // namespace ledpulse::channels
