// SPDX-License-Identifier: MIT
#include "board/multicolor_reader.h"

#include <algorithm>

#include "board/idle_state.h"

namespace ledpulse::board {

namespace {

constexpr const char *multicolorName = "multicolor";
constexpr size_t maxComponents = 16;
constexpr unsigned multicolorMaxLevel = 255;

Led readComponent(const json::Node &node, const Led &parent, Catalog &catalog, PinReader &pins,
                  Names &warnings)
{
	Names keys = circuitKeys();
	keys.emplace_back("color");
	const json::Fields fields(node, keys);
	if (isMulticolor(fields, catalog))
		node.fail("a component cannot be multicolor itself; list its colours here");

	Led led;
	const json::Node &color = fields.require("color", R"(its colour, such as "red")");
	led.color = lowerCase(asName(color));
	if (std::ranges::count(parent.colors, led.color) > 0)
		color.fail("the colour {} is used twice; give each component its own", quote(led.color));

	led.name = parent.name + '.' + led.color;
	led.component = true;
	readCircuit(fields, catalog, pins, led, warnings);
	if (led.isFlash())
		node.fail("a flash cannot be a component; make it an LED of its own");
	checkIdleState(*fields.find("lines"), led, warnings);
	return led;
}

} // namespace

bool isMulticolor(const json::Fields &fields, Catalog &catalog)
{
	return lowerCase(fields.name("chip", "")) == multicolorName && !catalog.find(multicolorName);
}

std::vector<Led> readMulticolor(const json::Fields &fields, const std::string &name,
                                Catalog &catalog, PinReader &pins, Names &warnings)
{
	Names keys = circuitKeys();
	std::erase(keys, "chip");
	fields.forbid(keys, "each of the components");

	Led parent;
	parent.name = name;
	parent.circuit.chip = std::make_shared<chips::Chip>(
	    chips::Chip{.name = multicolorName, .protocol = chips::Protocol::OnOff});
	parent.circuit.dimming = chips::Dimming::OnOff;
	// The current of a multicolour LED depends on its colour, so its levels have none.
	parent.circuit.forgetCurrent();
	parent.scale.microamps.resize(multicolorMaxLevel + 1);
	for (unsigned level = 0; level <= multicolorMaxLevel; level++)
		parent.scale.shares.push_back(static_cast<double>(level) / multicolorMaxLevel);

	std::vector<Led> leds;
	const json::Node &list =
	    fields.require("components", R"(a list of LEDs, each with a "color" and no "name")");
	for (const json::Node &node : asArray(list, 1, maxComponents)) {
		leds.push_back(readComponent(node, parent, catalog, pins, warnings));
		parent.colors.push_back(leds.back().color);
	}
	leds.push_back(std::move(parent));
	return leds;
}

} // namespace ledpulse::board
