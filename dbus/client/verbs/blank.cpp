// SPDX-License-Identifier: MIT
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

Status runBlank(const Arguments &arguments)
{
	const std::string action = arguments.choice("ACTION", {"on", "off"});

	Service service(arguments.bus());
	const RemoteLed led(service, arguments.text("NAME"));
	const bool blanked = action.empty() ? led.properties().get<bool>("Blanked") : action == "on";
	if (!action.empty())
		led.setBlanked(blanked);

	if (arguments.json())
		printJson(Json::object({{"name", led.name()}, {"blanked", blanked}}));
	else
		printLine(fmt::format("{}: {}", led.name(), blanked ? "blanked" : "not blanked"));
	return Status::Success;
}

} // namespace

Verb blankVerb()
{
	return {"blank",
	        "Keep an LED dark without losing its level, or say whether it is blanked",
	        {ledOperand, {"ACTION", nullptr, "on (dark), or off (back at its level)"}},
	        runBlank};
}

} // namespace ledpulse::client
