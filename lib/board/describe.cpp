// SPDX-License-Identifier: MIT
#include "board/board.h"

#include <fmt/core.h>

#include "board/pin_reader.h"

namespace ledpulse::board {

namespace {

std::string describeWithTraits(const device::Pin &pin)
{
	Names parts = traitsOf(pin);
	parts.insert(parts.begin(), describe(pin));
	return join(parts);
}

std::string describeLevels(const chips::Scale &scale)
{
	constexpr unsigned perRow = 5;
	constexpr unsigned maxShown = 512;

	const unsigned stride = scale.maxLevel() > maxShown ? scale.maxLevel() / 32 : 1;
	std::string text;
	unsigned shown = 0;
	for (unsigned level = 1; level <= scale.maxLevel(); level++) {
		if (level > 1 && level % stride != 0 && level < scale.maxLevel())
			continue;
		const bool endsRow = ++shown % perRow == 0 || level == scale.maxLevel();
		const std::string current = scale.currentKnown()
		                                ? showCurrent(scale.microamps[level])
		                                : fmt::format("{:.4g} %", 100 * scale.shares[level]);
		text +=
		    fmt::format("{:>6}: {:<{}}{}", level, current, endsRow ? 1 : 10, endsRow ? "\n" : "");
	}
	return text;
}

std::string describeTorch(const Led &led)
{
	const FlashLimits &limits = led.flash;
	if (!limits.hasTorch)
		return R"(none; "torch": true allows one)";
	return fmt::format(
	    "{}, {}",
	    led.circuit.hasSelect() ? showCurrent(led.circuit.fullMicroamps) : "as bright as the flash",
	    limits.torchMaxTimeout == forever ? "with no time limit"
	                                      : "for up to " + showDuration(limits.torchMaxTimeout));
}

std::string describeFlash(const Led &led)
{
	const FlashLimits &limits = led.flash;
	std::string text =
	    fmt::format("  flash: {}, for up to {} and {:g} % of the time\n  torch: {}\n",
	                led.circuit.currentKnown ? showCurrent(led.circuit.flashMicroamps)
	                                         : "its current is not known",
	                showDuration(limits.maxTimeout), limits.maxDuty * 100, describeTorch(led));

	if (limits.triggerHoldoff > 0ns)
		text += fmt::format("  passes over trigger edges for {} after each that counts\n",
		                    showDuration(limits.triggerHoldoff));
	for (const Interlock &interlock : limits.interlocks) {
		Names cases;
		if (interlock.above)
			cases.push_back(fmt::format("above {}", *interlock.above));
		if (interlock.below)
			cases.push_back(fmt::format("below {}", *interlock.below));
		text += fmt::format("  interlock: dark while {} is {}, or cannot be read\n", interlock.file,
		                    join(cases));
	}
	return text;
}

std::string describeUleds(const Uleds &uleds)
{
	std::string text = "  /sys/class/leds/" + uleds.name;
	for (const auto &[name, value] : uleds.setUp)
		text += fmt::format(", {} {}", name, value);
	return text + '\n';
}

std::string describe(const Led &led)
{
	if (led.isMulticolor())
		return fmt::format("{}: multicolor, of the {} above, brightness 0 to {}\n{}", led.name,
		                   join(led.colors), led.scale.maxLevel(),
		                   led.uleds ? describeUleds(*led.uleds) : "");

	const chips::Circuit &circuit = led.circuit;
	std::string text = fmt::format("{}: {}, {}, brightness 0 to {}\n", led.name, circuit.chip->name,
	                               nameOf(circuit.dimming), led.scale.maxLevel());

	std::vector<device::Pin> pins = led.pins;
	if (led.triggerPin)
		pins.push_back(*led.triggerPin);
	for (const device::Pin &pin : pins)
		text += fmt::format("  {}: {}\n", pin.label.substr(led.name.size() + 1),
		                    describeWithTraits(pin));
	if (led.optional)
		text += "  optional: joins when its chip comes\n";

	if (circuit.usesHardwarePwm() || circuit.usesSoftwarePwm())
		text += fmt::format("  {} PWM at {:.0f} Hz\n",
		                    circuit.usesHardwarePwm() ? "hardware" : "software",
		                    ratio(1s, circuit.period));
	if (circuit.plain.enableDelay > 0ns || circuit.plain.disableDelay > 0ns)
		text += fmt::format("  enabled {} after it starts, and disabled {} before it ends\n",
		                    showDuration(circuit.plain.enableDelay),
		                    showDuration(circuit.plain.disableDelay));
	if (led.uleds)
		text += describeUleds(*led.uleds);
	if (!circuit.chip->source.empty())
		text += fmt::format("  facts from: {}\n", circuit.chip->source);
	if (!circuit.chip->confidence.empty())
		text += fmt::format("  confidence: {}\n", circuit.chip->confidence);
	for (const std::string &assumption : circuit.chip->assumptions)
		text += fmt::format("  assumed: {}\n", assumption);

	if (led.isFlash())
		return text + describeFlash(led);
	if (led.keep)
		text += "  stays lit if it is found lit\n";
	else if (!led.component && led.defaultBrightness == 0 && led.defaultTrigger == "none")
		text += fmt::format("  starts dark{}; \"default_brightness\" lights it\n",
		                    led.restore ? " until a level has been saved" : "");
	if (!circuit.currentKnown)
		text += "  its current is not known, so these are shares of the full current:\n";
	else if (led.channels > 1)
		text += fmt::format("  in each of {} channels:\n", led.channels);
	return text + describeLevels(led.scale);
}

std::string describe(const Group &group, const Board &board)
{
	std::string text =
	    fmt::format("group {}: priority {}{}\n", group.name, group.priority,
	                group.timeout > 0ns ? ", for " + showDuration(group.timeout) : "");
	for (const Group::Member &member : group.members) {
		Names state;
		for (const auto &[key, value] : member.state)
			state.push_back(fmt::format("{} {}", key, value));
		text += fmt::format("  {}: {}\n", board.leds[member.led].name, join(state));
	}
	return text;
}

} // namespace

std::string describe(const Board &board)
{
	Names sections;
	for (const Supply &supply : board.supplies)
		sections.push_back(fmt::format("{}: {}, settles in {}\n", supply.pin.label,
		                               describeWithTraits(supply.pin),
		                               showDuration(supply.settle)));
	for (const Led &led : board.leds)
		sections.push_back(describe(led));
	for (const Group &group : board.groups)
		sections.push_back(describe(group, board));
	return join(sections, "\n");
}

} // namespace ledpulse::board
