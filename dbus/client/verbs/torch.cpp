// SPDX-License-Identifier: MIT
#include "dbus/client/interrupts.h"
#include "dbus/client/own_light.h"

namespace ledpulse::client {

namespace {

void printTorch(const RemoteLed &led, bool active, bool json)
{
	const std::string reason = active ? "" : led.torchEndReason();
	if (json)
		return printJson(
		    Json::object({{"name", led.name()}, {"active", active}, {"end_reason", reason}}));

	printLine(fmt::format("{}: torch {}", led.name(), active ? "on" : "off"));
	if (!reason.empty() && reason != "request")
		printNote("it was ended by: " + reason);
}

void printHold(Service &service, const RemoteLed &led, bool json)
{
	printTorch(led, true, json);
	if (!json)
		printNote("holding it until Ctrl-C");

	while (const auto event = service.nextEvent()) {
		if (event->path != led.path())
			continue;
		const bool active = led.torchActive();
		if (deferredSignal())
			return;
		if (!active)
			return printTorch(led, false, json);
	}
}

void holdTorch(Service &service, const RemoteLed &led, bool json)
{
	service.listen();
	OwnLight light(led, Light::Torch, false);
	try {
		led.torchHold();
	} catch (const Failure &) {
		// An interrupt makes the daemon reject a hold that has not begun yet.
		if (!deferredSignal())
			throw;
		return light.finish();
	}
	printHold(service, led, json);
	light.finish();
}

Status runTorch(const Arguments &arguments)
{
	const std::string action = arguments.choice("ACTION", {"on", "off", "hold"});
	const uint32_t milliseconds = arguments.lengthIn("--for", 1ms);
	if (arguments.has("--for") && action != "on")
		failWith(Status::Usage, "--for goes with on");

	Service service(arguments.bus());
	const std::string name = arguments.text("NAME");
	const bool ended = action == "off" && RemoteLed::turnOffAtOnce(service, name, Light::Torch);
	const RemoteLed led(service, name);
	led.requireTorch();

	if (action == "hold") {
		holdTorch(service, led, arguments.json());
		return Status::Success;
	}

	if (action == "on") {
		OwnLight light(led, Light::Torch, true);
		led.torchOn(milliseconds);
		printTorch(led, true, arguments.json());
		light.finish();
		return Status::Success;
	}

	if (action == "off" && !ended)
		led.torchOff();
	printTorch(led, action.empty() && led.properties().get<bool>("Active"), arguments.json());
	return Status::Success;
}

} // namespace

Verb torchVerb()
{
	return {"torch",
	        "Switch a torch, or say whether it is lit",
	        {ledOperand,
	         {"ACTION", nullptr, "on, off, or hold (lit until Ctrl-C)"},
	         {"--for", "TIME", "With on: go dark after this time"}},
	        runTorch};
}

} // namespace ledpulse::client
