#include "guard/guard_state.h"

#include <algorithm>

namespace ledpulse::guard {

namespace {

/// A sentry is left to wake at a deadline that has been put off, if that is no further than this.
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

void GuardState::attach(Semaphore &bell, BudgetRecord *ledger)
{
	bell_ = &bell;
	budgetRecord_ = ledger ? ledger : &ownLedger_;
}

void GuardState::declare(const Light &light, Time now) noexcept
{
	const Light old = dark() ? Light{} : declared();
	confirm({old.torch ? old.torch : light.torch, old.shots ? old.shots : light.shots,
	         std::min(old.until, light.until)},
	        now);
}

void GuardState::confirm(const Light &light, Time now) noexcept
{
	const Light old = declared();
	if (light == old)
		return;
	declared_.store(light);

	// Waking a sentry takes microseconds that an edge cannot spare, so it sleeps on where it may.
	const bool another =
	    (light.torch && light.torch != old.torch) || (light.shots && light.shots != old.shots);
	const bool wakesAnyway =
	    old.until > now ? old.until - now < nearDeadline : light.until == never;
	if (another || light.until < old.until || (light.until > old.until && !wakesAnyway))
		wakeWatchdog();
}

void GuardState::markDark(Time now) noexcept
{
	state_ &= ~(lit | gone);
	confirm({}, now);
}

bool GuardState::beginRaise(const Light &light, Time now) noexcept
{
	const unsigned before = state_.fetch_or(lit | raising);
	const bool torchOver = light.torch && now >= std::min(light.until, wanted_.until.load());
	if ((before & (cutting | cut | orphaned)) || torchOver || !wanted(light)) {
		state_ &= ~(before & lit ? raising : lit | raising);
		return false;
	}

	// The clock cannot tell whether the sentry still waits, since a reading may be stale.
	if (before & dozing) {
		state_ &= ~dozing;
		wakeWatchdog();
	}
	return true;
}

std::optional<Time> GuardState::takeCut() noexcept
{
	if (!(state_.fetch_and(~cut) & cut))
		return std::nullopt;
	const Time time = budgetRecord_->cutAt.exchange({});
	return time == Time() ? never : time;
}

bool GuardState::setWanted(const Light &light) noexcept
{
	const Light old = wanted_.load();
	// The torch that is no longer wanted keeps its deadline.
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
	const Light light = declared();
	return light.torch ? std::min(light.until, wanted_.until.load()) : light.until;
}

void GuardState::endCut(int error, bool partial) noexcept
{
	state_ |= error == ENODEV ? cut | gone : cut;
	if (!error && !partial)
		state_ &= ~(lit | gone);
	cancelCut();
}

} // namespace ledpulse::guard
