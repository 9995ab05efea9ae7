// SPDX-License-Identifier: MIT
#include "board/idle_state.h"

#include <algorithm>

#include "board/pin_reader.h"

namespace ledpulse::board {

namespace {

constexpr unsigned lastPulledUp = 8;

/// A Raspberry Pi pulls GPIO0 to GPIO8 up at reset. Its device trees name them in several ways.
bool isPulledUpOnPi(const device::Pin &pin)
{
	static const Names chips{"pinctrl-bcm2835", "pinctrl-bcm2711", "pinctrl-rp1"};
	static const Names aliases{"ID_SDA", "ID_SCL",    "ID_SD",     "ID_SC",    "SDA1",
	                           "SCL1",   "GPIO_GCLK", "SPI_CE1_N", "SPI_CE0_N"};

	const bool onPi = std::ranges::find(chips, pin.chip) != chips.end();
	if (pin.name.empty())
		return onPi && pin.offset <= lastPulledUp;
	if (pin.name.starts_with("GPIO")) {
		const auto number = parseNumber<unsigned>(std::string_view(pin.name).substr(4));
		return number && *number <= lastPulledUp;
	}
	return std::ranges::find(aliases, pin.name) != aliases.end();
}

bool isFlashOrTorch(const Led &led)
{
	return led.isFlash() || led.function == "flash" || led.function == "torch";
}

/// Whether the line drives the LED without a driver chip, as far as the board file shows.
bool hasNoDriverChip(const chips::Circuit &circuit)
{
	return circuit.dimming == chips::Dimming::OnOff ||
	       (circuit.usesPlainPwm() && !circuit.plain.hasEnable);
}

/// Whether the pin's drive leaves the line floating at the LED's \a lit or dark level.
bool floats(const device::Pin &pin, bool lit)
{
	return pin.drive ==
	       (lit != pin.activeLow ? device::Drive::OpenDrain : device::Drive::OpenSource);
}

bool isBiasedLit(const device::Pin &pin)
{
	return pin.bias == (pin.activeLow ? device::Bias::PullDown : device::Bias::PullUp);
}

/// Returns whether the line cannot reach its dark level even while the daemon holds it. That is an
/// error for a flash, and a warning for any other LED.
bool checkStuckLit(const json::Node &node, const device::Pin &pin, const Led &led, Names &warnings)
{
	const auto pull = externalPull(node);
	if (!floats(pin, false) || !(pull ? (pull == Pull::Up) != pin.activeLow : isBiasedLit(pin)))
		return false;

	const std::string text = fmt::format(
	    "may never go out, since this drive leaves the dark level to a pull, and the line's {} "
	    "pulls it the lit way; use push-pull, or pull it {}",
	    pull ? "resistor" : "bias", pin.activeLow ? "up" : "down");
	if (isFlashOrTorch(led))
		node.fail("the flash {}", text);
	warnings.push_back(fmt::format("{}: the LED {}", pin.place, text));
	return true;
}

/// Returns why the undriven line may be at its lit level, or null if nothing suggests that.
const char *whyLit(const json::Node &node, const device::Pin &pin, const Led &led)
{
	if (floats(pin, true))
		return "its drive lights it by letting go of it, where push-pull would not";
	if (const auto pull = externalPull(node))
		return (pull == Pull::Up) == pin.activeLow ? nullptr : "its resistor pulls it the lit way";

	// A pad's internal pull is too weak to give more than a glow without a driver chip.
	if (hasNoDriverChip(led.circuit) && !isFlashOrTorch(led))
		return nullptr;
	if (isBiasedLit(pin))
		return "many chips keep its bias, which pulls it the lit way";
	if (!pin.activeLow)
		return isPulledUpOnPi(pin) ? "a Raspberry Pi pulls GPIO0 to GPIO8 up" : nullptr;
	if (isPulledUpOnPi(pin) && !isFlashOrTorch(led))
		return nullptr;
	return "it is active low, and a pull-down makes it low";
}

} // namespace

void checkIdleState(const json::Node &lines, const Led &led, Names &warnings)
{
	// The second pin cannot light the LED while the enable line is low, so it needs no check.
	const bool gated = led.circuit.dimming == chips::Dimming::Analog || led.circuit.plain.hasEnable;
	const size_t count = gated ? 1 : led.pins.size();

	for (size_t i = 0; i < count; i++) {
		const device::Pin &pin = led.pins[i];
		if (!pin.isSwitch()) {
			if (pin.activeLow)
				warnings.push_back(fmt::format(
				    "{}: the LED may be lit at full current before the daemon starts and in "
				    "suspend, since the channel is active low, and is disabled then; wire it "
				    "active high",
				    pin.place));
			continue;
		}

		const json::Node &node = *lines.find(pin.label.substr(led.name.size() + 1));
		if (checkStuckLit(node, pin, led, warnings))
			continue;
		if (const char *why = whyLit(node, pin, led))
			warnings.push_back(fmt::format(
			    "{}: {} whenever this line is released, as before the daemon starts and after it "
			    "ends, since {}; fit a pull-{} that outweighs the pad's own, and say so with "
			    R"("external_pull": "{}")",
			    pin.place,
			    isFlashOrTorch(led) ? "the flash may be lit without limit"
			                        : "the LED may be lit in full",
			    why, pin.activeLow ? "up" : "down", pin.activeLow ? "up" : "down"));
	}
}

} // namespace ledpulse::board
