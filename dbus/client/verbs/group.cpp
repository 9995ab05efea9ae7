// SPDX-License-Identifier: MIT
#include <algorithm>

#include "dbus/client/service.h"

namespace ledpulse::client {

namespace {

void listGroups(const Arguments &arguments, const std::vector<Properties> &groups)
{
	arguments.exclude("--names", {"--json"});

	std::vector<Names> rows{{"NAME", "PRIORITY", "STATE", "LEDS"}};
	std::vector<Json> objects;
	for (const Properties &group : groups) {
		rows.push_back({group.text("Name"), std::to_string(group.number("Priority")),
		                group.get<bool>("Asserted") ? "on" : "off",
		                join(group.get<Names>("Leds"))});
		objects.push_back(Json::object(group.members()));
	}
	printListing(arguments, rows, objects);
}

Status runGroup(const Arguments &arguments)
{
	const std::string action = arguments.choice("ACTION", {"on", "off"});
	arguments.exclude("GROUP", {"--names"});

	Service service(arguments.bus());
	std::vector<Properties> groups = service.groups();
	if (!arguments.has("GROUP")) {
		listGroups(arguments, groups);
		return Status::Success;
	}

	const std::string name = arguments.text("GROUP");
	const auto nameOf = [](const Properties &group) { return group.text("Name"); };
	const auto group = std::ranges::find(groups, name, nameOf);
	if (group == groups.end()) {
		Names names;
		std::ranges::transform(groups, std::back_inserter(names), nameOf);
		failWith(Status::NoSuchLed, "there is no group {}; {}", quote(name),
		         names.empty() ? R"(the board file has no "groups")"
		                       : "the groups are: " + join(names));
	}

	if (!action.empty()) {
		service.assertGroup(name, action == "on");
		group->values["Asserted"] = action == "on";
	}
	if (arguments.json())
		printJson(Json::object(group->members()));
	else
		printLine(fmt::format("{}: {}", name, group->get<bool>("Asserted") ? "on" : "off"));
	return Status::Success;
}

} // namespace

Verb groupVerb()
{
	return {"group",
	        "Switch a group of the board file, or list them",
	        {{"GROUP", nullptr, "The group; without one, all are listed"},
	         {"ACTION", nullptr, "on or off"},
	         {"--names", nullptr, "Only their names, one to a line"}},
	        runGroup};
}

} // namespace ledpulse::client
