// SPDX-License-Identifier: MIT
#include "board/pin_reader.h"

#include "json/fields.h"

namespace ledpulse::board {

namespace {

constexpr json::Bounds offsets{0, 65535};
const Names driveNames{"push-pull", "open-drain", "open-source"};
const Names biasNames{"pull-up", "pull-down", "disabled"};

device::Pin pinOf(const json::Node &node)
{
	device::Pin pin;
	if (node.type == json::Node::Type::String) {
		pin.name = asName(node);
		return pin;
	}
	if (node.type != json::Node::Type::Object)
		node.fail(R"(write a line's name, such as "GPIO17", or {{ "chip": LABEL, "offset": N }})");

	const json::Fields fields(node, {"chip", "offset", "name", "active_low", "drive", "bias",
	                                 "external_pull", "pwm", "channel"});
	pin.activeLow = fields.boolean("active_low", false);

	if (const json::Node *device = fields.find("pwm")) {
		fields.forbid({"chip", "offset", "name", "drive", "bias", "external_pull"}, "a GPIO line");
		pin.kind = &device::pwmChannel;
		pin.chip = asName(*device);
		pin.offset = fields.integer("channel", offsets, 0);
		return pin;
	}

	externalPull(node); // This rejects a bad value, even where nothing else reads it.
	if (const json::Node *drive = fields.find("drive"))
		pin.drive = static_cast<device::Drive>(asChoice(*drive, driveNames));
	if (const json::Node *bias = fields.find("bias"))
		pin.bias = static_cast<device::Bias>(asChoice(*bias, biasNames));
	fields.forbid({"channel"}, R"(a PWM channel, with "pwm")");
	if (const json::Node *name = fields.find("name")) {
		fields.forbid({"offset"}, R"(a line with no "name")");
		pin.name = asName(*name);
		pin.chip = fields.name("chip", "");
	} else {
		pin.offset =
		    asInteger(fields.require("offset", R"(the line's offset, or its "name")"), offsets);
		pin.chip = asName(fields.require("chip", "the GPIO chip's label, as gpiodetect shows it"));
	}
	return pin;
}

std::string chipWithoutDev(const device::Pin &pin)
{
	return pin.chip.starts_with("/dev/") ? pin.chip.substr(5) : pin.chip;
}

device::Pin checkedLine(const json::Node &node, device::Pin pin, std::string_view why)
{
	if (!pin.isSwitch())
		node.fail("a {} will not do here: {}; give a GPIO line", pin.kind->noun, why);
	return pin;
}

} // namespace

std::optional<Pull> externalPull(const json::Node &node)
{
	const json::Node *pull = node.find("external_pull");
	if (!pull)
		return std::nullopt;
	return static_cast<Pull>(asChoice(*pull, {"down", "up"}));
}

Names traitsOf(const device::Pin &pin)
{
	Names traits;
	if (pin.activeLow)
		traits.emplace_back("active low");
	if (pin.drive != device::Drive::PushPull)
		traits.push_back(driveNames[static_cast<size_t>(pin.drive)]);
	if (pin.bias != device::Bias::AsFound)
		traits.push_back("bias " + biasNames[static_cast<size_t>(pin.bias)]);
	return traits;
}

device::Pin PinReader::reserve(const json::Node &node, const std::string &label, bool input)
{
	device::Pin pin = pinOf(node);
	pin.label = label;
	pin.place = node.place();

	// This cannot detect a line that is given once by name and once by offset. The backend detects
	// that on the machine.
	const std::string key =
	    device::describe({.kind = pin.kind, .name = pin.name, .offset = pin.offset});
	for (auto [entry, end] = uses_.equal_range(key); entry != end; ++entry) {
		const Use &use = entry->second;
		if (!pin.chip.empty() && !use.pin.chip.empty() &&
		    chipWithoutDev(pin) != chipWithoutDev(use.pin))
			continue;
		if (!input || !use.input)
			node.fail("{} is used twice, here and at {}; give each its own", describe(pin),
			          use.path);
		if (pin.activeLow != use.pin.activeLow || pin.bias != use.pin.bias)
			node.fail(
			    R"({} is shared with {}, and can be set up in one way only; give both the same "active_low" and "bias")",
			    describe(pin), use.path);
		pin.chip = use.pin.chip;
		return pin;
	}
	uses_.emplace(key, Use{pin, node.path, input});
	return pin;
}

device::Pin PinReader::read(const json::Node &node, const std::string &label)
{
	return reserve(node, label, false);
}

device::Pin PinReader::readLine(const json::Node &node, const std::string &label,
                                std::string_view why)
{
	return checkedLine(node, reserve(node, label, false), why);
}

device::Pin PinReader::readInput(const json::Node &node, const std::string &label)
{
	return checkedLine(node, reserve(node, label, true), "this is an input");
}

} // namespace ledpulse::board
