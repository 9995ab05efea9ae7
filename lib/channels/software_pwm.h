#pragma once

#include "channels/status.h"
#include "channels/timed_line.h"
#include "guard/guard_state.h"

namespace ledpulse::channels {

/// Gives a plain line a duty cycle. It sleeps between edges, so they may come late. A phase
/// is timed from the edge that began it, so lateness never makes one too short; and what one cycle
/// was off by is made up in the next, so it does not move the mean. A phase that is too brief to
/// sleep through is spun through, and a high that is too brief to write comes longer and less
/// often.
///
/// A line that stayed high would be at the full current, so each rise is told to the guard first.
class SoftwarePwm
{
public:
	struct Rules {
		Duration period;
		Duration shortestLow{};
		Duration shortestHigh{};
		/// How many times longer than asked a cycle may be made.
		double longestStretch = 1;
	};

	/// In place of an errno: the guard has had its hands on the lines, and nothing was written.
	static constexpr int overruled = -1;

	/// \a guardState is null for a line that only ever takes steady levels.
	SoftwarePwm(const TimedLine &line, const Rules &rules, guard::GuardState *guardState,
	            Clock &clock, Statistics &statistics);

	/// The earliest time at which set() may be given \a high.
	Time allowedAt(Duration high) const noexcept;
	/// Zero and the whole period are steady levels, and are written at once. A wave that is
	/// already running keeps its phase.
	Edge set(Duration high) noexcept;

	/// When to call toggle().
	Time due() const noexcept;
	Edge toggle() noexcept;

	bool switching() const noexcept { return high_ > 0ns && high_ < period_; }
	bool switches(Duration high) const noexcept { return high > 0ns && high < rules_.period; }
	Duration writeTime() const noexcept { return line_.writeTime(); }
	/// How long toggle() keeps the thread, for a wave of \a high.
	Duration cost(Duration high) const noexcept;

	/// SlowLine if the line cannot make \a high at all.
	Fault check(Duration high) const noexcept;
	/// OffDuty while the wave has been far from its duty cycle for some time.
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

	/// As they are made, which may be stretched.
	Duration high_{};
	Duration period_;
	bool isHigh_ = false;
	Time lastEdge_;
	Time nextCycle_;
	Time cycleStart_ = never;
	Duration lastHigh_{};
	/// How much longer the line has been high than it should. The next high is that much shorter.
	Duration surplus_{};

	/// The mean is judged over one stretch of time after the other.
	Time stretchStart_;
	Duration highInStretch_{};
	Duration meanHigh_{};
	unsigned badStretches_ = 0;
};

} // namespace ledpulse::channels
