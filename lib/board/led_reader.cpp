// SPDX-License-Identifier: MIT
#include "board/led_reader.h"

#include <algorithm>

#include "board/flash_reader.h"
#include "board/idle_state.h"
#include "board/multicolor_reader.h"
#include "board/uleds_reader.h"

namespace ledpulse::board {

namespace {

Names ledKeys()
{
	Names keys{"name",
	           "function",
	           "color",
	           "components",
	           "optional",
	           "default_state",
	           "default_brightness",
	           "default_trigger",
	           "default_trigger_parameters",
	           "restore",
	           "restore_min_brightness",
	           "retain_state_shutdown",
	           "retain_state_suspended",
	           "uleds"};
	for (const Names &group : {circuitKeys(), flashLimitKeys()})
		keys.insert(keys.end(), group.begin(), group.end());
	return keys;
}

std::string defaultFunction(const json::Fields &fields, const Led &led)
{
	if (led.isFlash())
		return "flash";
	const chips::Protocol protocol = led.circuit.chip->protocol;
	const bool bare = protocol == chips::Protocol::Pwm && !led.circuit.plain.hasEnable &&
	                  !fields.find("brightness_levels");
	return bare || protocol == chips::Protocol::OnOff ? "indicator" : "backlight";
}

/// A screen is not restored to 0 by default, since a user who cannot see it cannot turn it on.
bool isScreen(const Led &led)
{
	static const Names prefixes{"backlight", "lcd", "display", "screen", "panel"};
	return led.function.ends_with("backlight") &&
	       std::ranges::any_of(prefixes, [&](const std::string &prefix) {
		       return led.function.starts_with(prefix);
	       });
}

/// Returns why the LED cannot have "default_state": "keep", or null if it can.
const char *whyNotKept(const Led &led)
{
	if (led.isFlash())
		return "a flash is always turned off at start-up";
	if (led.isMulticolor())
		return "the levels of components do not tell a brightness from a colour";
	if (led.circuit.usesSoftwarePwm())
		return "software PWM ends with the daemon, so there is no level to find";
	if (led.circuit.dimming != chips::Dimming::OnOff && !led.circuit.usesHardwarePwm())
		return "this chip's level cannot be read from its lines";
	return nullptr;
}

void readDefaultState(const json::Fields &fields, Led &led)
{
	enum class State : uint8_t { Off, On, Keep };

	const json::Node *node = fields.find("default_state");
	if (!node)
		return;
	const auto state = static_cast<State>(asChoice(*node, {"off", "on", "keep"}));
	led.keep = state == State::Keep;
	if (const char *why = led.keep ? whyNotKept(led) : nullptr)
		node->fail(R"("keep" is for on-off LEDs and PWM channels: {}; remove it)", why);
	if (!led.keep && fields.find("default_brightness"))
		node->fail(R"("default_brightness" gives the first level too; remove one of them)");
	if (state == State::On)
		led.defaultBrightness = led.scale.maxLevel();
}

void readOptional(const json::Fields &fields, Led &led)
{
	led.optional = fields.boolean("optional", false);
	if (led.optional && led.needsGuard())
		fields.find("optional")
		    ->fail(
		        "{} cannot be optional, since the guard that turns it off must hold its lines from "
		        "start-up; remove this{}",
		        led.isFlash() ? "a flash" : "software PWM",
		        led.isFlash() ? "" : ", or use a PWM channel");
}

void readDefaults(const json::Fields &fields, Led &led)
{
	const json::Bounds levels{0, static_cast<double>(led.scale.maxLevel())};
	led.defaultBrightness = fields.integer("default_brightness", levels, 0);
	led.restoreMinBrightness =
	    fields.integer("restore_min_brightness", levels, isScreen(led) ? 1 : 0);

	const json::Node *trigger = fields.find("default_trigger");
	if (!trigger) {
		fields.forbid({"default_trigger_parameters"}, R"(an LED with a "default_trigger")");
		return;
	}

	led.defaultTrigger = lowerCase(asName(*trigger));
	led.defaultTriggerPlace = trigger->place();
	if (const json::Node *parameters = fields.find("default_trigger_parameters")) {
		for (const json::Node &parameter : asObject(*parameters))
			led.defaultTriggerParameters[parameter.key] = parameterText(parameter);
	}
}

/// \a leds holds the components and then the LED. Either all of them are retained, or none is.
void readPersistence(const json::Fields &fields, std::vector<Led> &leds, Names &warnings)
{
	Led &led = leds.back();
	const auto any = [&](bool (chips::Circuit::*uses)() const) {
		return std::ranges::any_of(leds, uses, &Led::circuit);
	};
	const auto read = [&](const char *key, bool fallback, const char *whyIgnored) {
		const bool wanted = fields.boolean(key, fallback);
		const json::Node *node = fields.find(key);
		if (wanted && whyIgnored && node)
			warnings.push_back(fmt::format("{}: ignored, since {}", node->place(), whyIgnored));
		return wanted && !whyIgnored;
	};

	const char *flash = led.isFlash() ? "a torch is never left on or restored" : nullptr;
	const char *softwarePwm = any(&chips::Circuit::usesSoftwarePwm)
	                              ? "software PWM needs the daemon to be running"
	                              : flash;
	const char *anyPwm = any(&chips::Circuit::usesHardwarePwm)
	                         ? "the kernel disables a PWM channel in suspend"
	                         : softwarePwm;
	led.restore = read("restore", led.function.ends_with("backlight"), flash);
	led.retainAtShutdown = read("retain_state_shutdown", false, softwarePwm);
	led.retainInSuspend = read("retain_state_suspended", false, anyPwm);
	for (Led &each : leds)
		std::tie(each.retainAtShutdown, each.retainInSuspend) =
		    std::tie(led.retainAtShutdown, led.retainInSuspend);
}

} // namespace

std::string parameterText(const json::Node &node)
{
	if (node.type == json::Node::Type::String)
		return node.text;
	if (node.type == json::Node::Type::Boolean)
		return asBoolean(node) ? "1" : "0";
	if (node.type != json::Node::Type::Array)
		return fmt::format("{}", asNumber(node, {-1, 4294967295}));

	Names numbers;
	for (const json::Node &entry : node.children)
		numbers.push_back(std::to_string(asInteger(entry, {0, 4294967295})));
	return join(numbers, " ");
}

std::vector<Led> readLed(const json::Node &node, Catalog &catalog, PinReader &pins, Names &warnings)
{
	static const Names keys = ledKeys();
	const json::Fields fields(node, keys);

	std::vector<Led> leds(1);
	leds.back().name = asName(fields.require("name", R"(a name for the LED, such as "lcd")"));
	if (isMulticolor(fields, catalog)) {
		leds = readMulticolor(fields, leds.back().name, catalog, pins, warnings);
	} else {
		fields.forbid({"components"}, R"(the chip "multicolor")");
		readCircuit(fields, catalog, pins, leds.back(), warnings);
	}

	Led &led = leds.back();
	led.function = fields.name("function", defaultFunction(fields, led));
	led.color = fields.name("color", led.isMulticolor() ? "multicolor" : "");
	if (!led.isMulticolor())
		checkIdleState(*fields.find("lines"), led, warnings);
	for (Led &each : leds) {
		if (!each.isMulticolor())
			readOptional(fields, each);
	}
	readDefaults(fields, led);
	readDefaultState(fields, led);
	readPersistence(fields, leds, warnings);
	if (const json::Node *uleds = fields.find("uleds"))
		led.uleds = readUleds(*uleds, led, warnings);
	readFlashLimits(fields, led);
	return leds;
}

} // namespace ledpulse::board
