// SPDX-License-Identifier: MIT
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

Status runGet(const Arguments &arguments)
{
	arguments.exclude("--percent", {"--current"});

	Service service(arguments.bus());
	const RemoteLed led(service, arguments.text("NAME"));
	const unsigned level = led.properties().number("Brightness");

	if (arguments.json())
		printJson(Json::object(levelMembers(led.name(), led.levels(), level)));
	else if (arguments.has("--percent"))
		printLine(showPercent(led.levels(), level));
	else if (arguments.has("--current"))
		printLine(showMilliamps(led.levels(), level));
	else
		printLine(std::to_string(level));

	for (const std::string &fault : led.properties().get<Names>("Faults"))
		printNote("the LED is not at that level: " + fault);
	return Status::Success;
}

} // namespace

Verb getVerb()
{
	return {"get",
	        "Print an LED's level, in a form that `set` takes",
	        {ledOperand,
	         {"--percent", nullptr, "As a percentage of the top level"},
	         {"--current", nullptr, "As the current in each channel"}},
	        runGet};
}

} // namespace ledpulse::client
