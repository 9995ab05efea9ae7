// SPDX-License-Identifier: MIT
#include "dbus/client/service.h"

namespace ledpulse::client {

namespace {

std::string stateOf(const Properties &led)
{
	if (!led.get<Names>("Faults").empty())
		return "FAULT";
	if (led.get<bool>("Blanked"))
		return "blanked";

	const auto &claims = led.get<Claims>("Claims");
	if (claims.empty())
		return "ok";
	return fmt::format("claimed by {}{}, at {}", show(Claims{claims.front()}),
	                   claims.size() > 1 ? fmt::format(" over {} more", claims.size() - 1) : "",
	                   led.number("ActualBrightness"));
}

Status runList(const Arguments &arguments)
{
	arguments.exclude("--names", {"--json"});

	std::vector<Names> rows{{"NAME", "CHIP", "LEVEL", "PERCENT", "CURRENT", "TRIGGER", "STATE"}};
	std::vector<Json> objects;
	for (const Properties &led : Service(arguments.bus()).leds()) {
		const std::string &name = led.text("Name");
		const auto &levels = led.get<Levels>("LevelsMicroamps");
		const unsigned level = led.number("Brightness");

		rows.push_back({name, led.text("Chip"), fmt::format("{}/{}", level, levels.size() - 1),
		                showPercent(levels, level),
		                currentKnown(levels) ? showMilliamps(levels, level) : "-",
		                led.text("Trigger"), stateOf(led)});

		Json::Members members = levelMembers(name, levels, level);
		members.insert(members.end(), {{"chip", led.text("Chip")},
		                               {"function", led.text("Function")},
		                               {"trigger", led.text("Trigger")},
		                               {"blanked", led.get<bool>("Blanked")},
		                               {"actual_brightness", led.number("ActualBrightness")},
		                               {"claims", toJson(led.get<Claims>("Claims"))},
		                               {"faults", led.get<Names>("Faults")}});
		objects.push_back(Json::object(members));
	}

	printListing(arguments, rows, objects);
	return Status::Success;
}

} // namespace

Verb listVerb()
{
	return {"list",
	        "List the LEDs",
	        {{"--names", nullptr, "Only their names, one to a line"}},
	        runList};
}

} // namespace ledpulse::client
