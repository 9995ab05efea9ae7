#include "board/idle_state.h"

#include <algorithm>

#include "board/pin_reader.h"

namespace ledpulse::board {

namespace {

constexpr unsigned lastPulledUp = 8;

/// GPIO0 to GPIO8, in each of the spellings of the Pis' device trees.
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

bool isLamp(const Led &led)
{
	return led.isFlash() || led.function == "flash" || led.function == "torch";
}

/// Whether no driver chip stands between the line and the LED, as far as the board tells.
bool isBare(const chips::Circuit &circuit)
{
	return circuit.dimming == chips::Dimming::OnOff ||
	       (circuit.usesPlainPwm() && !circuit.plain.hasEnable);
}

/// Whether the pad leaves the line to its pull when it is to be \a lit, or to be dark.
bool floats(const device::Pin &pin, bool lit)
{
	return pin.drive ==
	       (lit != pin.activeLow ? device::Drive::OpenDrain : device::Drive::OpenSource);
}

bool isBiasedLit(const device::Pin &pin)
{
	return pin.bias == (pin.activeLow ? device::Bias::PullDown : device::Bias::PullUp);
}

/// Returns whether nothing can take the line to its dark level, even while it is held.
bool checkCanGoDark(const json::Node &node, const device::Pin &pin, const Led &led, Names &warnings)
{
	const auto pull = externalPull(node);
	if (!floats(pin, false) || !(pull ? (pull == Pull::Up) != pin.activeLow : isBiasedLit(pin)))
		return false;

	const std::string text = fmt::format(
	    "may never go out, since this drive leaves the dark level to a pull, and the line's {} "
	    "pulls it the lit way; use push-pull, or pull it {}",
	    pull ? "resistor" : "bias", pin.activeLow ? "up" : "down");
	if (isLamp(led))
		node.fail("the flash {}", text);
	warnings.push_back(fmt::format("{}: the LED {}", pin.place, text));
	return true;
}

/// Why the line may rest at its lit level; null if nothing says so.
const char *whyLit(const json::Node &node, const device::Pin &pin, const Led &led)
{
	if (floats(pin, true))
		return "its drive lights it by letting go of it, where push-pull would not";
	if (const auto pull = externalPull(node))
		return (pull == Pull::Up) == pin.activeLow ? nullptr : "its resistor pulls it the lit way";

	// A pad's own pull makes a bare LED glow at most.
	if (isBare(led.circuit) && !isLamp(led))
		return nullptr;
	if (isBiasedLit(pin))
		return "many chips keep its bias, which pulls it the lit way";
	if (!pin.activeLow)
		return isPulledUpOnPi(pin) ? "a Raspberry Pi pulls GPIO0 to GPIO8 up" : nullptr;
	if (isPulledUpOnPi(pin) && !isLamp(led))
		return nullptr;
	return "it is active low, and a pull-down makes it low";
}

} // namespace

void checkIdleState(const json::Node &lines, const Led &led, Names &warnings)
{
	// The second pin lights nothing while the enable line is low.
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
		if (checkCanGoDark(node, pin, led, warnings))
			continue;
		if (const char *why = whyLit(node, pin, led))
			warnings.push_back(fmt::format(
			    "{}: {} whenever this line is released, as before the daemon starts and after it "
			    "ends, since {}; fit a pull-{} that outweighs the pad's own, and say so with "
			    R"("external_pull": "{}")",
			    pin.place,
			    isLamp(led) ? "the flash may be lit without limit" : "the LED may be lit in full",
			    why, pin.activeLow ? "up" : "down", pin.activeLow ? "up" : "down"));
	}
}

} // namespace ledpulse::board
