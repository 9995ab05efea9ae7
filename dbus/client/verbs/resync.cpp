// SPDX-License-Identifier: MIT
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

Status runResync(const Arguments &arguments)
{
	Service service(arguments.bus());
	const std::string name = arguments.text("NAME");
	RemoteLed(service, name).resync();

	const RemoteLed led(service, name);
	const unsigned level = led.properties().number("Brightness");
	if (arguments.json())
		printJson(Json::object(levelMembers(name, led.levels(), level)));
	else
		printLine(fmt::format("{}: reset, and {} level {}/{}", name,
		                      led.properties().get<bool>("Blanked") ? "blanked at" : "sent", level,
		                      led.levels().size() - 1));
	return Status::Success;
}

} // namespace

Verb resyncVerb()
{
	return {"resync", "Shut an LED's chip down, and send its level again", {ledOperand}, runResync};
}

} // namespace ledpulse::client
