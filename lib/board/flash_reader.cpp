// SPDX-License-Identifier: MIT
#include "board/flash_reader.h"

#include <cmath>

namespace ledpulse::board {

namespace {

constexpr size_t maxInterlocks = 16;

Interlock readInterlock(const json::Node &node)
{
	const json::Fields fields(node, {"file", "above", "below"});
	const json::Node &file = fields.require(
	    "file", R"(a file that holds a number, such as "/sys/class/thermal/thermal_zone0/temp")");
	const auto bound = [&](const char *key) {
		const json::Node *value = fields.find(key);
		return value ? std::optional(asNumber(*value, {-1e15, 1e15})) : std::nullopt;
	};

	Interlock interlock{asName(file), bound("above"), bound("below")};
	if (!interlock.file.starts_with('/'))
		file.fail("{} depends on where the daemon is started; write the whole path, from /",
		          quote(interlock.file));
	if (!interlock.above && !interlock.below)
		node.fail(R"(a bound is missing; add "above" or "below", in the unit of the file)");
	if (interlock.above && interlock.below && *interlock.below > *interlock.above)
		node.fail(
		    "every number is above {} or below {}, so the flash could never be lit; swap them",
		    *interlock.above, *interlock.below);
	return interlock;
}

void checkFlashCurrent(const json::Node &limit, const chips::Circuit &circuit)
{
	const double maxMicroamps = asNumber(limit, {1, 1e9});
	if (!circuit.currentKnown)
		limit.fail(
		    R"(the current of {0} is not known, so it cannot be held to this; state it with "chips": {{ "{0}": {{ "flash_microamp": N }} }})",
		    circuit.chip->name);

	// The resistors may give the torch a higher current than the flash.
	const double drawn = std::round(std::max(circuit.flashMicroamps, circuit.fullMicroamps));
	if (drawn > maxMicroamps)
		limit.fail(
		    "the flash would draw {}, above this limit of {}, and software cannot lower it; {}",
		    showCurrent(drawn), showCurrent(maxMicroamps),
		    circuit.chip->flash.setVolts > 0 ? "fit a larger resistor" : "change the circuit");
}

void readTorch(const json::Fields &fields, Led &led)
{
	// Without a select line, a torch would draw the flash current with none of the flash's limits,
	// so the board must ask for it.
	led.flash.hasTorch = fields.boolean("torch", led.circuit.hasSelect());
	if (led.flash.hasTorch)
		return;

	const char *purpose = R"(a flash with "torch": true)";
	fields.forbid({"torch_max_timeout_ms"}, purpose);
	if (led.defaultBrightness > 0)
		fields.forbid({"default_brightness", "default_state"}, purpose);
	if (led.defaultTrigger != "none")
		fields.forbid({"default_trigger"}, purpose);
	if (led.uleds)
		fields.forbid({"uleds"}, purpose);
	led.scale = {.microamps = {0}, .settings = {}, .shares = {0}};
	led.restoreMinBrightness = 0;
}

} // namespace

const Names &flashLimitKeys()
{
	static const Names keys{"flash_max_timeout_us", "flash_max_duty_percent",
	                        "flash_max_microamp",   "flash_arm_timeout_ms",
	                        "trigger_holdoff_us",   "torch",
	                        "torch_max_timeout_ms", "interlocks"};
	return keys;
}

void readFlashLimits(const json::Fields &fields, Led &led)
{
	if (!led.isFlash()) {
		fields.forbid(flashLimitKeys(), "a flash LED");
		return;
	}
	if (!led.triggerPin)
		fields.forbid({"trigger_holdoff_us"}, R"(a flash with a "trigger" among its "lines")");

	const auto readLimit = [&](const char *key, Duration unit, json::Bounds bounds,
	                           Duration &limit) {
		if (const json::Node *node = fields.find(key))
			limit = unit * asInteger(*node, bounds);
	};
	readLimit("flash_max_timeout_us", 1us, {100, 60e6}, led.flash.maxTimeout);
	readLimit("torch_max_timeout_ms", 1ms, {1, 4294967295}, led.flash.torchMaxTimeout);
	readLimit("flash_arm_timeout_ms", 1ms, {1, 3600e3}, led.flash.armTimeout);
	readLimit("trigger_holdoff_us", 1us, {0, 60e6}, led.flash.triggerHoldoff);
	led.flash.maxDuty =
	    fields.number("flash_max_duty_percent", {0.1, 100}, led.flash.maxDuty * 100) / 100;

	readTorch(fields, led);
	if (const json::Node *limit = fields.find("flash_max_microamp"))
		checkFlashCurrent(*limit, led.circuit);
	if (const json::Node *interlocks = fields.find("interlocks")) {
		for (const json::Node &interlock : asArray(*interlocks, 0, maxInterlocks))
			led.flash.interlocks.push_back(readInterlock(interlock));
	}
}

} // namespace ledpulse::board
