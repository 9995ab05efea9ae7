// SPDX-License-Identifier: MIT
#include "board/uleds_reader.h"

#include <algorithm>

#include <linux/uleds.h>

#include "board/led_reader.h"
#include "json/fields.h"

namespace ledpulse::board {

namespace {

/// sysfs takes a page, and the value is followed by a newline.
constexpr size_t maxValueSize = 4095;

bool isAmong(const Names &names, const std::string &name)
{
	return std::ranges::find(names, name) != names.end();
}

/// The kernel names an LED device:color:function. The name is also a file name in sysfs.
std::string defaultName(const Led &led)
{
	Names parts{led.name, led.color, led.function};
	for (std::string &part : parts)
		std::ranges::replace_if(
		    part, [](char letter) { return letter == '/' || letter == ':'; }, '_');
	return join(parts, ":");
}

std::string readName(const json::Node &uleds, const Led &led)
{
	const json::Node *chosen = uleds.find("name");
	const json::Node &node = chosen ? *chosen : uleds;
	std::string name = chosen ? asName(*chosen) : defaultName(led);

	if (name.size() >= LED_MAX_NAME_SIZE)
		node.fail("the kernel takes names of up to {} bytes, and {} has {}; shorten the LED's name",
		          LED_MAX_NAME_SIZE - 1, quote(name), name.size());
	// The last four names are taken by the files beside the LED's directory in sysfs.
	if (name.find('/') != std::string::npos ||
	    isAmong({".", "..", "dev", "power", "subsystem", "uevent"}, name))
		node.fail(R"({} cannot be the name of a directory in /sys/class/leds; write one such as )"
		          R"("input3::kbd_backlight")",
		          quote(name));
	return name;
}

SysfsAttribute readParameter(const json::Node &node)
{
	constexpr std::string_view letters = "abcdefghijklmnopqrstuvwxyz0123456789_-";
	if (node.key.empty() || node.key.find_first_not_of(letters) != std::string::npos ||
	    isAmong({"brightness", "max_brightness", "trigger", "uevent"}, node.key))
		node.fail(R"({} is no attribute of a trigger; name a file that the trigger adds to the )"
		          R"(LED's directory, such as "delay_on")",
		          quote(node.key));

	if (node.type == json::Node::Type::Number && node.number != -1)
		return {node.key, std::to_string(asInteger(node, {0, 4294967295}))};

	std::string value = parameterText(node);
	if (value.size() > maxValueSize)
		node.fail("the kernel takes values of up to {} bytes, and this has {}; shorten it",
		          maxValueSize, value.size());
	if (std::ranges::any_of(value, [](unsigned char letter) { return letter < ' '; }))
		node.fail("{} holds a control character; remove it", quote(value));
	return {node.key, std::move(value)};
}

std::vector<SysfsAttribute> readTrigger(const json::Fields &fields, const Led &led)
{
	const json::Node *trigger = fields.find("trigger");
	if (!trigger || asName(*trigger) == "none") {
		fields.forbid({"trigger_parameters"}, R"("uleds" with a "trigger")");
		return {};
	}
	if (led.defaultTrigger != "none")
		trigger->fail(R"(the kernel's trigger would fight the LED's "default_trigger"; keep one)");

	std::vector<SysfsAttribute> setUp{{"trigger", trigger->text}};
	if (const json::Node *parameters = fields.find("trigger_parameters")) {
		for (const json::Node &parameter : asObject(*parameters))
			setUp.push_back(readParameter(parameter));
	}
	return setUp;
}

} // namespace

std::optional<Uleds> readUleds(const json::Node &node, const Led &led, Names &warnings)
{
	Uleds uleds;
	if (node.type == json::Node::Type::Object)
		uleds.setUp = readTrigger({node, {"name", "trigger", "trigger_parameters"}}, led);
	else if (node.type != json::Node::Type::Boolean)
		node.fail(R"(write true, false, or an object such as {{ "name": "input3::kbd_backlight", )"
		          R"("trigger": "mmc0" }})");
	else if (!asBoolean(node))
		return std::nullopt;

	uleds.name = readName(node, led);
	if (uleds.name.ends_with(":flash") && !node.find("name"))
		warnings.push_back(fmt::format(
		    R"({}: feedbackd may blink an LED named {} for notifications; write {{ "name": )"
		    R"("white:torch" }} to keep it out, or give this name if that is wanted)",
		    node.place(), quote(uleds.name)));
	return uleds;
}

} // namespace ledpulse::board
