// SPDX-License-Identifier: MIT
#include "channels/software_pwm.h"

#include <utility>

namespace ledpulse::channels {

namespace {

/// An edge that is later than this normal wake-up latency counts as a missed deadline.
constexpr Duration usualLateness = 150us;

/// A wake-up takes about this long, so the thread spins through any shorter phase.
constexpr Duration shortestSleep = 50us;

/// The guard cuts the LED if software PWM stalls for this long beyond its period.
constexpr Duration longestStall = 50ms;

/// The mean duty cycle is checked once in each window. A single stall disturbs at most two windows,
/// and should not be a fault.
constexpr Duration dutyWindow = 100ms;
constexpr unsigned badWindowsForFault = 3;
constexpr double tolerance = 0.1;

} // namespace

SoftwarePwm::SoftwarePwm(const TimedLine &line, const Rules &rules, guard::GuardState *guardState,
                         Clock &clock, Statistics &statistics)
    : line_(line), rules_(rules), guardState_(guardState), clock_(clock), statistics_(statistics),
      period_(rules.period)
{
}

Time SoftwarePwm::allowedAt(Duration high) const noexcept
{
	if (high == rules_.period && !isHigh_)
		return lastEdge_ + rules_.shortestLow;
	if (high == 0ns && isHigh_)
		return lastEdge_ + rules_.shortestHigh;
	return {};
}

Edge SoftwarePwm::set(Duration high) noexcept
{
	const bool wasSwitching = switching();
	const double longer =
	    switches(high) ? std::clamp(ratio(2 * writeTime(), high), 1.0, rules_.longestStretch) : 1;
	high_ = scaled(high, longer);
	period_ = scaled(rules_.period, longer);
	cycleStart_ = never;
	badWindows_ = 0;
	if (!switching())
		return write(high > 0ns);

	const Time now = clock_.now();
	surplus_ = wasSwitching ? std::clamp<Duration>(surplus_, 0ns, usualLateness) : 0ns;
	if (!wasSwitching && isHigh_) {
		// The line is already high, which serves as this cycle's high. It is written again so that
		// the light is declared to the guard.
		const Edge edge = write(true);
		nextCycle_ = edge.latest + period_;
		return edge;
	}
	if (!wasSwitching)
		nextCycle_ = now;
	return {now, now};
}

Time SoftwarePwm::due() const noexcept
{
	if (!switching())
		return never;
	if (!isHigh_)
		return std::max(nextCycle_, lastEdge_ + rules_.shortestLow);

	// If the low must be longer than the duty cycle asks, the high grows in proportion.
	const Duration high =
	    std::max(high_, scaled(rules_.shortestLow, ratio(high_, period_ - high_)));
	return lastEdge_ + std::max(high - surplus_, rules_.shortestHigh);
}

Duration SoftwarePwm::cost(Duration high) const noexcept
{
	const Duration brief = std::min(high, rules_.period - high);
	return switches(high) && brief < shortestSleep ? 2 * writeTime() + brief : writeTime();
}

Edge SoftwarePwm::toggle() noexcept
{
	const Edge edge = flip();
	if (edge.error || (isHigh_ ? high_ : period_ - high_) >= shortestSleep)
		return edge;
	// Sleep after all if a short low has been lengthened to compensate for a stall.
	if (due() > edge.latest + 2 * shortestSleep)
		return edge;
	clock_.spinUntil(due());
	return flip();
}

Edge SoftwarePwm::flip() noexcept
{
	const Time planned = due();
	const Time before = lastEdge_;
	const Edge edge = write(!isHigh_);
	if (edge.error)
		return edge;

	statistics_.missedDeadlines += edge.latest - planned > usualLateness ? 1 : 0;
	if (!isHigh_) {
		lastHigh_ = edge.latest - before;
	} else {
		closeCycle(edge.latest);
		const bool behind = edge.earliest - nextCycle_ > usualLateness;
		nextCycle_ = (behind ? edge.earliest : nextCycle_) + period_;
	}
	return edge;
}

void SoftwarePwm::closeCycle(Time end) noexcept
{
	const Time start = std::exchange(cycleStart_, end);
	if (start == never) {
		windowStart_ = end;
		highInWindow_ = {};
		return;
	}

	// surplus_ is clamped, because compensating fully for a long stall would be a second blink.
	surplus_ += lastHigh_ - scaled(end - start, ratio(high_, period_));
	surplus_ = std::clamp(surplus_, -high_, 2 * high_ + usualLateness);

	highInWindow_ += lastHigh_;
	if (end - windowStart_ < dutyWindow)
		return;
	meanHigh_ = scaled(period_, ratio(highInWindow_, end - windowStart_));
	const bool bad = std::chrono::abs(meanHigh_ - high_) > scaled(high_, tolerance);
	badWindows_ = bad ? std::min(badWindows_ + 1, badWindowsForFault) : 0;
	windowStart_ = end;
	highInWindow_ = {};
}

Fault SoftwarePwm::check(Duration high) const noexcept
{
	if (!switches(high) || writeTime() <= scaled(high, rules_.longestStretch))
		return {};
	return {.kind = Fault::Kind::SlowLine, .allowed = high, .writeTime = writeTime()};
}

Fault SoftwarePwm::drift() const noexcept
{
	if (badWindows_ < badWindowsForFault)
		return {};
	return {.kind = Fault::Kind::OffDuty, .measured = meanHigh_, .allowed = high_};
}

Edge SoftwarePwm::write(bool high) noexcept
{
	const bool guarded = high && guardState_;
	if (guarded) {
		const Time now = clock_.now();
		guardState_->confirm({.until = now + period_ + longestStall}, now);
		if (!guardState_->beginRaise({}, now))
			return {now, now, cutByGuard};
	}

	const Edge edge = line_.write(high);
	if (guarded)
		guardState_->endRaise();
	else if (guardState_)
		line_.measure();
	// After a failed write the line's level is unknown, but the caller always writes low next.
	isHigh_ = high && !edge.error;
	lastEdge_ = edge.latest;
	return edge;
}

} // namespace ledpulse::channels
