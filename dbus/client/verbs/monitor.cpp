// SPDX-License-Identifier: MIT
#include <set>

#include "dbus/client/interrupts.h"
#include "dbus/client/printers.h"
#include "dbus/client/remote_led.h"
#include "dbus/names.h"

namespace ledpulse::client {

namespace {

void printChange(const char *event, const std::string &name, const Properties &changed, bool json)
{
	if (json) {
		Json::Members members = changed.members();
		members.insert(members.begin(), {{"event", event}, {"name", name}});
		return printJson(Json::object(members));
	}

	Names items;
	for (const auto &[property, value] : changed.values)
		items.push_back(keyOf(property) + ' ' + show(value));
	printLine(fmt::format("{}: {}", name, join(items)));
}

Properties signalledProperties(Properties led)
{
	static const std::set<std::string> signalled{"Active",    "Blanked",  "Brightness", "Claims",
	                                             "EndReason", "Faults",   "Intensity",  "Interlock",
	                                             "ReadyAtNs", "Strobing", "Trigger"};
	std::erase_if(led.values, [](const auto &entry) { return !signalled.contains(entry.first); });
	return led;
}

Status runMonitor(const Arguments &arguments)
{
	Service service(arguments.bus());

	// These reads also activate the daemon, which must be running before listen() is called.
	std::map<std::string, std::string> namesByPath;
	for (const std::string &name : arguments.all("NAME"))
		namesByPath[RemoteLed(service, name).path()] = name;
	if (namesByPath.empty()) {
		for (const Properties &led : service.leds())
			namesByPath[dbus::ledPath(led.text("Name"))] = led.text("Name");
	}

	// Subscribe before reading the state, so that no change in between is lost.
	service.listen();
	exitOnInterrupt();
	for (const Properties &led : service.leds()) {
		if (namesByPath.contains(dbus::ledPath(led.text("Name"))))
			printChange("state", led.text("Name"), signalledProperties(led), arguments.json());
	}

	while (const auto event = service.nextEvent()) {
		const auto led = namesByPath.find(event->path);
		if (led == namesByPath.end())
			continue;
		if (const auto *shot = std::get_if<Shot>(&event->what))
			printShot(led->second, *shot, arguments.json());
		else if (const auto *changed = std::get_if<Properties>(&event->what))
			printChange("changed", led->second, *changed, arguments.json());
	}
	return Status::Success;
}

} // namespace

Verb monitorVerb()
{
	return {"monitor",
	        "Print each change and each shot, until Ctrl-C",
	        {{"NAME", nullptr, "The LEDs; by default, all", Parameter::Count::Any}},
	        runMonitor};
}

} // namespace ledpulse::client
