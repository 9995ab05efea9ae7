// SPDX-License-Identifier: MIT
#include <algorithm>

#include "dbus/client/color.h"
#include "dbus/client/interrupts.h"
#include "dbus/client/printers.h"
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

constexpr uint32_t defaultPriority = 100;

uint32_t levelOf(const std::string &text, const RemoteLed &led)
{
	const std::string word = lowerCase(text);
	if (word == "on" || word == "off")
		return word == "on" ? led.properties().number("MaxBrightness") : 0;

	const Amount amount = parseAmount(text);
	if (amount.direction != 0)
		failWith(Status::Usage, "{} is a step, and a claim takes a level", quote(text));
	return levelFor(amount, led.levels(), 0);
}

/// The daemon keeps a claim even if it could not show it, so a claim that fails is released.
void makeClaim(const RemoteLed &led, const std::string &name, int32_t priority,
               const ClaimState &state)
{
	try {
		led.claim(name, priority, state);
	} catch (const Failure &failure) {
		if (failure.status == Status::Fault && !state.hold)
			led.release(name);
		throw;
	}
}

/// Waits for the end of the claim. The daemon releases the claim when this process exits. Calling
/// Release could end a claim of the same name with which another client has replaced this one.
void holdClaim(Service &service, const RemoteLed &led, const std::string &name)
{
	const auto live = [&] { return std::ranges::count(led.claims(), name, &Claim::name) > 0; };
	for (auto event = service.nextEvent(); event; event = service.nextEvent()) {
		if (event->path == led.path() && !live())
			return printNote("the claim has ended");
	}
}

Status listClaims(const Arguments &arguments, const RemoteLed &led)
{
	arguments.exclude("--names", {"--json"});
	const auto &claims = led.properties().get<Claims>("Claims");
	if (arguments.has("--names")) {
		for (const Claim &claim : claims)
			printLine(claim.name);
	} else {
		printClaims(led.name(), claims, arguments.json());
	}
	return Status::Success;
}

Status runClaim(const Arguments &arguments)
{
	arguments.requireFor("CLAIM", {"--priority", "--color", "--trigger", "--for", "--hold"});
	arguments.exclude("CLAIM", {"--names"});
	const uint32_t priority = arguments.number("--priority").value_or(defaultPriority);
	if (priority > INT32_MAX)
		failWith(Status::Usage, "--priority {} is outside the limits of 1 to 255", priority);

	// The first word is the level, unless it contains "=" and so is a trigger parameter.
	Names words = arguments.all("STATE");
	std::string value = arguments.has("--trigger") ? "" : "on";
	if (!words.empty() && words.front().find('=') == std::string::npos) {
		value = words.front();
		words.erase(words.begin());
	}
	ClaimState state{.trigger = arguments.text("--trigger"),
	                 .parameters = parseAssignments(words),
	                 .timeoutMs = arguments.lengthIn("--for", 1ms),
	                 .hold = arguments.has("--hold")};

	Service service(arguments.bus());
	const RemoteLed led(service, arguments.text("NAME"));
	if (!arguments.has("CLAIM"))
		return listClaims(arguments, led);
	if (!value.empty())
		state.brightness = levelOf(value, led);

	if (arguments.has("--color"))
		state.intensity = parseColor(arguments.text("--color"), led.colors());

	if (state.hold) {
		service.listen();
		exitOnInterrupt();
	}
	makeClaim(led, arguments.text("CLAIM"), static_cast<int32_t>(priority), state);
	printClaims(led.name(), led.claims(), arguments.json());
	if (state.hold)
		holdClaim(service, led, arguments.text("CLAIM"));
	return Status::Success;
}

} // namespace

Verb claimVerb()
{
	return {"claim",
	        "Show a state on an LED, over its own level, or say who holds it",
	        {ledOperand,
	         {"CLAIM", nullptr, "A name for the claim; the same name replaces it"},
	         {"STATE", nullptr, "A level (7, 50%, 12mA, on, off), then the trigger's KEY=VALUE",
	          Parameter::Count::Any},
	         {"--priority", "N", "From 1 to 255; the highest shows (100)"},
	         {"--color", "COLOR", "For a multicolour LED, as for color"},
	         {"--trigger", "NAME", "Blink with this trigger"},
	         {"--for", "TIME", "End the claim after this time"},
	         {"--hold", nullptr, "Keep running, and end the claim with the program"},
	         {"--names", nullptr, "Only the names of the claims, one to a line"}},
	        runClaim};
}

} // namespace ledpulse::client
