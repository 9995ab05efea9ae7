// SPDX-License-Identifier: MIT
#include "dbus/client/remote_led.h"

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

/// The hold ends when this process exits. Calling Off would also end the holds of other clients.
void holdTorch(Service &service, const RemoteLed &led, bool json)
{
	service.listen();
	led.torchHold();
	printTorch(led, true, json);
	if (!json)
		printNote("holding it until Ctrl-C");

	while (const auto event = service.nextEvent()) {
		if (event->path == led.path() && !led.torchActive())
			return printTorch(led, false, json);
	}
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

	if (action == "on")
		led.torchOn(milliseconds);
	else if (action == "off" && !ended)
		led.torchOff();
	printTorch(led, action.empty() ? led.properties().get<bool>("Active") : action == "on",
	           arguments.json());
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
