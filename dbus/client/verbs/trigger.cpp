// SPDX-License-Identifier: MIT
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

Status runTrigger(const Arguments &arguments)
{
	const auto parameters = parseAssignments(arguments.all("PARAMETER"));

	Service service(arguments.bus());
	const RemoteLed led(service, arguments.text("NAME"));
	const std::string running = arguments.text("TRIGGER", led.properties().text("Trigger"));
	if (arguments.has("TRIGGER")) {
		led.setTrigger(running, parameters);
		led.noteIfHidden();
	}

	Names triggers = led.properties().get<Names>("Triggers");
	if (arguments.json()) {
		printJson(
		    Json::object({{"name", led.name()}, {"trigger", running}, {"triggers", triggers}}));
		return Status::Success;
	}

	// The running trigger is shown in brackets, as in sysfs.
	for (std::string &trigger : triggers)
		trigger = trigger == running ? fmt::format("[{}]", trigger) : trigger;
	printLine(join(triggers, " "));
	return Status::Success;
}

} // namespace

Verb triggerVerb()
{
	return {"trigger",
	        "Start a trigger, or list them",
	        {ledOperand,
	         {"TRIGGER", nullptr, "The kernel's name for it, or none"},
	         {"PARAMETER", nullptr, "KEY=VALUE, such as delay_on=100", Parameter::Count::Any}},
	        runTrigger};
}

} // namespace ledpulse::client
