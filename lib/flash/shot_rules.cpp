// SPDX-License-Identifier: MIT
#include "flash/shot_rules.h"

namespace ledpulse::flash {

namespace {

using Reason = led::RequestError::Reason;

/// A start that is further ahead than this is taken to be on the wrong clock.
constexpr Duration furthestStart = 60s;
constexpr Duration shortestPeriod = 1ms;
constexpr Duration shortestEndlessShot = 10us;
/// ShotQueue has room for the edges that come in this time at the shortest period.
constexpr Duration longestEndlessDelay = 1s;

} // namespace

Shots ShotRules::strobe(Duration length) const
{
	return {.time = now_, .length = checkedLength(length, 1), .count = 1};
}

Shots ShotRules::strobeAt(Time start, Duration length, unsigned count, Duration period) const
{
	length = checkedLength(length, count);
	if (count > 1)
		checkPeriod(period, length);
	return periodic(start, length, count, count > 1 ? period : furthestStart, {});
}

Shots ShotRules::arm(Duration delay, Duration length, unsigned count) const
{
	Shots shots = onTrigger(delay, furthestStart, length, count);
	shots.triggerTimeout = limits().armTimeout;
	return shots;
}

Shots ShotRules::follow(Duration delay, Duration length) const
{
	return onTrigger(delay, longestEndlessDelay, length, Shots::endlessCount);
}

Shots ShotRules::repeat(Time start, Duration length, Duration period,
                        const PeriodicSchedule &schedule) const
{
	length = checkedLength(length, Shots::endlessCount);
	checkPeriod(period, length);
	if (length > scaled(period, limits().maxDuty))
		reject(
		    flash_.name, Reason::InvalidArgs,
		    "{} us in every {:g} us is {:.4g} % of the time, above the limit of {:g} %; ask for shots of {} us or less",
		    length / 1us, ratio(period, 1us), 100 * ratio(length, period), limits().maxDuty * 100,
		    scaled(period, limits().maxDuty) / 1us);
	return periodic(start, length, Shots::endlessCount, period, schedule);
}

void ShotRules::checkAffordable(const Shots &shots, const FlashBudget &budget) const
{
	if (shots.endless())
		return;

	// The times of trigger edges are unknown, so triggered shots must fit back to back.
	const Time second = shots.schedule.after(shots.time).start;
	const Duration spacing = second == never ? shots.length : second - shots.time;

	const auto earliest =
	    budget.earliestStart(shots.length, static_cast<unsigned>(shots.count), spacing);
	if (!earliest)
		reject(
		    flash_.name, Reason::InvalidArgs,
		    "{} shots of {} us, {} us apart, can never fit the limit of {} us + {:g} % of the time; ask for fewer or shorter ones",
		    shots.count, shots.length / 1us, spacing / 1us, limits().maxTimeout / 1us,
		    limits().maxDuty * 100);
	if (*earliest > shots.time + shots.triggerDelay) {
		const Time fits = *earliest - shots.triggerDelay;
		reject(
		    flash_.name, Reason::NotReady,
		    "{} x {} us would pass the limit of {} us + {:g} % of the time; it fits from {} ns, in {}",
		    shots.count, shots.length / 1us, limits().maxTimeout / 1us, limits().maxDuty * 100,
		    toNs(fits), showDuration(fits - now_));
	}
}

Duration ShotRules::checkedLength(Duration length, uint64_t count) const
{
	if (length > limits().maxTimeout)
		reject(flash_.name, Reason::InvalidArgs, "a duration of {} us is above the limit of {} us",
		       length / 1us, limits().maxTimeout / 1us);
	if (length == 0ns)
		length = limits().maxTimeout;

	if (count == Shots::endlessCount && length < shortestEndlessShot)
		reject(flash_.name, Reason::InvalidArgs, "a duration of {} us is below the limit of {} us",
		       length / 1us, shortestEndlessShot / 1us);
	if (count != Shots::endlessCount && (count < 1 || count > Shots::maxCount))
		reject(flash_.name, Reason::InvalidArgs, "a count of {} is outside the limits of 1 to {}",
		       count, Shots::maxCount);
	return length;
}

void ShotRules::checkPeriod(Duration period, Duration length) const
{
	if (period <= length || period < shortestPeriod || period > furthestStart)
		reject(flash_.name, Reason::InvalidArgs,
		       "a period of {} us must be longer than the duration of {} us, and from {} to {} us",
		       ratio(period, 1us), length / 1us, shortestPeriod / 1us, furthestStart / 1us);
}

Shots ShotRules::periodic(Time start, Duration length, uint64_t count, Duration period,
                          PeriodicSchedule schedule) const
{
	if (start < now_)
		reject(flash_.name, Reason::TooLate,
		       "start {} ns is {} in the past; CLOCK_MONOTONIC is at {} ns", toNs(start),
		       showDuration(now_ - start), toNs(now_));
	if (start > now_ + furthestStart)
		reject(
		    flash_.name, Reason::InvalidArgs,
		    "start {} ns is more than the limit of {} ahead; is it on the wrong clock? CLOCK_MONOTONIC is at {} ns",
		    toNs(start), showDuration(furthestStart), toNs(now_));
	if (!schedule.move({start, length}, period))
		reject(flash_.name, Reason::Busy,
		       "{} moves of the beat lie ahead already, which is the limit; give nearer starts",
		       PeriodicSchedule::capacity - 1);

	return {.start = Shots::Start::Periodic,
	        .time = start,
	        .length = length,
	        .count = count,
	        .schedule = schedule};
}

Shots ShotRules::onTrigger(Duration delay, Duration longestDelay, Duration length,
                           uint64_t count) const
{
	if (!flash_.triggerPin)
		reject(flash_.name, Reason::InvalidArgs,
		       R"(there is no line to {}; add "trigger" to its "lines" in the board file)",
		       count == Shots::endlessCount ? "follow" : "arm");
	length = checkedLength(length, count);
	if (delay > longestDelay)
		reject(flash_.name, Reason::InvalidArgs, "a delay of {} us is above the limit of {} us",
		       delay / 1us, longestDelay / 1us);

	return {.start = Shots::Start::OnTrigger,
	        .time = now_,
	        .length = length,
	        .count = count,
	        .triggerDelay = delay,
	        .triggerHoldoff = limits().triggerHoldoff};
}

} // namespace ledpulse::flash
