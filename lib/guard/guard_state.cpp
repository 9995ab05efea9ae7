// SPDX-License-Identifier: MIT
#include "guard/guard_state.h"

#include <algorithm>

namespace ledpulse::guard {

namespace {

/// If a deadline that is postponed was at most this far off, the watchdog is left to wake at it.
constexpr Duration nearDeadline = 200ms;

} // namespace

void GuardState::SharedLight::store(const Light &light) noexcept
{
	torch = light.torch;
	shots = light.shots;
	until = light.until;
}

Light GuardState::SharedLight::load() const noexcept
{
	// This is the reverse of the order of the stores, so a new deadline comes with the new numbers.
	const Time deadline = until;
	return {torch, shots, deadline};
}

void GuardState::attach(Semaphore &wakeup, BudgetRecord *record)
{
	wakeup_ = &wakeup;
	budgetRecord_ = record ? record : &ownRecord_;
}

void GuardState::declare(const Light &light, Time now) noexcept
{
	const Light old = dark() ? Light{} : declared_.load();
	confirm({old.torch ? old.torch : light.torch, old.shots ? old.shots : light.shots,
	         std::min(old.until, light.until)},
	        now);
}

void GuardState::confirm(const Light &light, Time now) noexcept
{
	const Light old = declared_.load();
	if (light == old)
		return;
	declared_.store(light);

	// Safety needs a wake-up only for a new number or an earlier deadline. For a later deadline,
	// the watchdog is woken just to keep it from waking needlessly when the LED has long been at
	// rest. That is skipped where the old deadline is near, since a wake-up delays the next edge.
	const bool addsNumber =
	    (light.torch && light.torch != old.torch) || (light.shots && light.shots != old.shots);
	const bool wakesAnyway =
	    old.until > now ? old.until - now < nearDeadline : light.until == never;
	if (addsNumber || light.until < old.until || (light.until > old.until && !wakesAnyway))
		wakeWatchdog();
}

void GuardState::markDark(Time now) noexcept
{
	flags_ &= ~(lit | steady | gone);
	confirm({}, now);
}

void GuardState::markSteady(Time now) noexcept
{
	flags_ |= steady;
	flags_ &= ~(lit | gone);
	confirm({}, now);
}

bool GuardState::beginRaise(const Light &light, Time now) noexcept
{
	const unsigned before = flags_.fetch_or(lit | raising);
	const bool torchOver = light.torch && now >= std::min(light.until, wanted_.until.load());
	if ((before & (cutting | cut | exiting)) || torchOver || !wanted(light)) {
		flags_ &= ~(before & lit ? raising : lit | raising);
		return false;
	}

	// The watchdog may have seen the deadline pass since `now` was read, so only the flag can tell.
	if (before & asleep) {
		flags_ &= ~asleep;
		wakeWatchdog();
	}
	return true;
}

std::optional<Time> GuardState::takeCut() noexcept
{
	if (!(flags_.fetch_and(~cut) & cut))
		return std::nullopt;
	const Time time = budgetRecord_->cutAt.exchange({});
	return time == Time() ? never : time;
}

bool GuardState::setWanted(const Light &light) noexcept
{
	const Light old = wanted_.load();
	// A torch that is no longer wanted may still be lit, so its deadline must not be lifted.
	wanted_.store({light.torch, light.shots, light.torch ? light.until : old.until});
	return (old.torch && (light.torch != old.torch || light.until < old.until)) ||
	       (old.shots && light.shots != old.shots);
}

bool GuardState::wanted(const Light &light) const noexcept
{
	return (!light.torch || light.torch == wanted_.torch) &&
	       (!light.shots || light.shots == wanted_.shots);
}

Time GuardState::deadline() const noexcept
{
	const Light light = declared_.load();
	return light.torch ? std::min(light.until, wanted_.until.load()) : light.until;
}

void GuardState::endCut(int error, bool partial) noexcept
{
	flags_ |= error == ENODEV ? cut | gone : cut;
	if (!error && !partial)
		flags_ &= ~(lit | steady | gone);
	cancelCut();
}

} // namespace ledpulse::guard
