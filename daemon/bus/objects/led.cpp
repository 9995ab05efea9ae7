// SPDX-License-Identifier: MIT
#include "daemon/bus/objects/led.h"

#include <fmt/format.h>

#include "led/triggers/trigger.h"

namespace ledpulse::daemon {

LedInterface::LedInterface(Bus &bus, const std::string &path, led::Led &led)
    : Interface(bus, path), led_(led),
      changes_(bus, getObject(), INTERFACE_NAME, led,
               {{"Brightness", [&led] { return uint64_t{led.brightness()}; }},
                {"Trigger", [&led] { return led.trigger(); }},
                {"Blanked", [&led] { return uint64_t{led.blanked()}; }},
                {"Faults", [this] { return join(Faults()); }}}),
      claimChanges_(bus, getObject(), INTERFACE_NAME,
                    {{"Claims", [&led] { return led.claims().revision(); }}})
{
	// Claims is always rate-limited, so that a long list of claims does not slow down every call.
	led.observe([this] { claimChanges_.check(true); });
	bus.peers().observeDisconnects(
	    [&led](const std::string &caller) { led.releaseHolder(caller); });
}

void LedInterface::SetBrightness(sdbus::Result<> &&call, uint32_t level)
{
	setLevel(level, replyTo(std::move(call)));
}

void LedInterface::setLevel(uint32_t level, const led::Completion &done)
{
	changeBase([&] { led_.setBrightness(level, done); });
}

void LedInterface::StepBrightness(sdbus::Result<uint32_t> &&call, int32_t steps)
{
	const uint32_t level = withBusErrors([&] { return led_.levelAfter(steps); });
	const auto results = [level] { return std::tuple(level); };
	setLevel(level, replyTo(std::move(call), results));
}

void LedInterface::CompareAndSet(sdbus::Result<uint32_t> &&call, uint32_t expected, uint32_t level,
                                 uint32_t ms)
{
	const uint32_t found = led_.base().target();
	const led::Completion done = replyTo(std::move(call), [found] { return std::tuple(found); });
	if (found == expected && ms == 0)
		return setLevel(level, done);

	if (found == expected)
		Fade(level, ms);
	if (done)
		done(nullptr);
}

void LedInterface::Fade(const uint32_t &level, const uint32_t &ms)
{
	changeBase([&] { led_.fade(level, std::chrono::milliseconds(ms)); });
}

void LedInterface::SetTrigger(const std::string &trigger, const Dictionary &parameters)
{
	changeBase([&] { led_.setTrigger(trigger, triggerParametersOf(parameters, Name())); });
}

void LedInterface::Claim(sdbus::Result<> &&call, std::string name, int32_t priority,
                         Dictionary state)
{
	const auto texts = claimStateOf(state, fmt::format("{}: claim {}", Name(), quote(name)));
	// NOLINTNEXTLINE(misc-const-correctness): it overlooks the assignment below.
	led::Claim claim = withBusErrors([&] { return led_.prepareClaim(name, priority, texts); });
	claim.holder = caller();
	const led::Completion done = replyTo(std::move(call));
	supersede(name);
	if (!claim.held)
		return led_.claim(claim, done);

	bus_.peers().track(claim.holder, keyOf(name),
	                   [this, claim, done](PeerTracker::Outcome outcome) {
		                   claimOnceTracked(claim, outcome, done);
	                   });
}

void LedInterface::claimOnceTracked(const led::Claim &claim, PeerTracker::Outcome outcome,
                                    const led::Completion &done)
{
	replyOnError(done, [&] {
		if (outcome == PeerTracker::Outcome::Tracked)
			return led_.claim(claim, done);
		if (!superseding_)
			led::reject(Name(), led::RequestError::Reason::Busy,
			            "claim {}: the bus has not confirmed that the caller is still there",
			            quote(claim.name));
		if (done)
			done(nullptr);
	});
}

void LedInterface::supersede(const std::string &name)
{
	superseding_ = true;
	bus_.peers().cancel(keyOf(name));
	superseding_ = false;
}

void LedInterface::Release(sdbus::Result<> &&call, std::string name)
{
	supersede(name);
	withBusErrors([&] { led_.release(name, replyTo(std::move(call))); });
}

std::vector<sdbus::Struct<std::string, int32_t>> LedInterface::Claims()
{
	std::vector<sdbus::Struct<std::string, int32_t>> claims;
	for (const auto &[name, priority] : led_.claims().ranking())
		claims.emplace_back(name, priority);
	return claims;
}

void LedInterface::SetBlanked(sdbus::Result<> &&call, bool blanked)
{
	led_.setBlanked(blanked, replyTo(std::move(call)));
}

void LedInterface::Resync(sdbus::Result<> &&call)
{
	led_.resync(replyTo(std::move(call)));
}

void LedInterface::Brightness(const uint32_t &value)
{
	changeBase([&] { led_.setBrightness(value); });
}

Names LedInterface::Faults()
{
	const auto &fault = led_.fault();
	return fault ? Names{fmt::format("{}: {}", nameOf(fault->reason()), fault->what())} : Names{};
}

std::map<std::string, uint64_t> LedInterface::Statistics()
{
	const channels::Statistics &counts = led_.statistics();
	return {{"trains", counts.trains.load()},
	        {"retries", counts.retries.load()},
	        {"failures", counts.failures.load()},
	        {"yields", counts.yields.load()},
	        {"missed_deadlines", counts.missedDeadlines.load()},
	        {"shots", counts.shots.load()},
	        {"missed_shots", counts.missedShots.load()},
	        {"guard_cuts", counts.guardCuts.load()}};
}

Names LedInterface::Triggers()
{
	return led::triggerNames();
}

} // namespace ledpulse::daemon
