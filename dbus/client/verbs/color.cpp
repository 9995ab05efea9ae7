// SPDX-License-Identifier: MIT
#include "dbus/client/color.h"
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

Status runColor(const Arguments &arguments)
{
	arguments.requireFor("COLOR", {"--brightness"});

	Service service(arguments.bus());
	const RemoteLed led(service, arguments.text("NAME"));
	const Properties &properties = led.properties();
	const Names &colors = led.colors();
	auto intensity = properties.get<std::vector<uint32_t>>("Intensity");
	unsigned level = properties.number("Brightness");

	if (arguments.has("COLOR")) {
		intensity = parseColor(arguments.text("COLOR"), colors);
		// Without --brightness, an LED that is off is turned on, so that the new colour shows.
		level = arguments.has("--brightness")
		            ? levelFor(parseAmount(arguments.text("--brightness")), led.levels(),
		                       properties.number("TargetBrightness"))
		            : properties.number("LastLitBrightness");
		led.setColor(intensity, level);
		led.noteIfHidden();
	}

	if (arguments.json()) {
		printJson(Json::object({{"name", led.name()},
		                        {"colors", colors},
		                        {"intensity", intensity},
		                        {"brightness", level}}));
		return Status::Success;
	}

	Names parts;
	for (size_t i = 0; i < colors.size(); i++)
		parts.push_back(fmt::format("{} {}", colors[i], intensity[i]));
	printLine(fmt::format("{}: {}, at level {}/{}", led.name(), join(parts), level,
	                      led.levels().size() - 1));
	return Status::Success;
}

} // namespace

Verb colorVerb()
{
	return {"color",
	        "Set or print the colour of a multicolour LED",
	        {ledOperand,
	         {"COLOR", nullptr, "'#ff8000', a name such as orange, or 255,128,0"},
	         {"--brightness", "VALUE", "As for set; by default the last level that was lit"}},
	        runColor};
}

} // namespace ledpulse::client
