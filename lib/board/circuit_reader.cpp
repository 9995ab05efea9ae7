// SPDX-License-Identifier: MIT
#include "board/circuit_reader.h"

#include <algorithm>
#include <cmath>

#include "board/plain_pwm_reader.h"

namespace ledpulse::board {

namespace {

using chips::Chip;
using chips::Circuit;
using chips::Dimming;
using chips::Protocol;

constexpr json::Bounds ohms{0.01, 1e8};
/// A current outside these bounds means that the resistor's value is in the wrong unit.
constexpr json::Bounds plausibleMicroamps{400, 1e8};

constexpr double softwareHertz = 200;
constexpr double maxSoftwareHertz = 1000;
constexpr double hardwareHertz = 25'000;

const Names analogKeys{"r1_ohms", "r2_ohms", "pwm_millivolt", "filter_settle_us"};
const Names dimmingNames{"single-wire", "static", "pwm", "analog", "on-off", "flash"};

/// Reads "dimming" for a chip whose output simply follows its control pin.
Dimming readPlainDimming(const json::Fields &fields, const Chip &chip)
{
	const json::Node *node = fields.find("dimming");
	if (!node)
		return chip.protocol == Protocol::Pwm ? Dimming::Pwm : Dimming::OnOff;
	if (lowerCase(asName(*node)) != "pwm")
		node->fail(R"({} is dimmed only by "pwm"; write that, or remove this)", chip.name);
	if (chip.off > 0ns)
		node->fail(
		    "{} must stay off for {} at a time, and so only switches on and off; remove this",
		    chip.name, showDuration(chip.off));
	return Dimming::Pwm;
}

Dimming readDimming(const json::Fields &fields, const Chip &chip)
{
	if (chip.protocol == Protocol::OnOff || chip.protocol == Protocol::Pwm)
		return readPlainDimming(fields, chip);
	if (chip.protocol != Protocol::PulseCount && chip.protocol != Protocol::PulseWidth) {
		fields.forbid({"dimming"},
		              fmt::format("a chip that dims, and {} only switches on and off", chip.name));
		return Dimming::Flash;
	}

	const json::Node *node = fields.find("dimming");
	if (!node)
		return Dimming::SingleWire;

	const auto dimming =
	    static_cast<Dimming>(asChoice(*node, {dimmingNames.begin(), dimmingNames.begin() + 4}));
	if (dimming != Dimming::SingleWire && chip.protocol == Protocol::PulseWidth)
		node->fail(R"({} is sent its level as a code; use "single-wire")", chip.name);
	if (dimming == Dimming::Pwm && !chip.pwm)
		node->fail(
		    R"({} only counts pulses, and would take PWM for dimming pulses or shutdowns; use "single-wire")",
		    chip.name);
	if (dimming == Dimming::Static && !chip.truthTable)
		node->fail(R"({} has one control pin, and so no static levels; use "single-wire")",
		           chip.name);
	if (dimming == Dimming::Analog && chip.senseVolts == 0)
		node->fail(R"({} has no feedback pin to dim through; use "single-wire")", chip.name);
	return dimming;
}

Names rolesOf(const Circuit &circuit)
{
	const Names &lines = circuit.chip->lines;
	if (circuit.usesTwoPins())
		return {lines[0] + '1', lines[0] + '2'};
	if (circuit.dimming == Dimming::Analog)
		return {lines[0], "fb"};
	return lines;
}

void readPins(const json::Fields &fields, PinReader &pins, Led &led)
{
	Circuit &circuit = led.circuit;
	const Names roles = rolesOf(circuit);
	Names known = roles;
	if (led.isFlash())
		known.emplace_back("trigger");
	const bool takesEnable = circuit.usesPlainPwm() && roles.front() != "enable";
	if (takesEnable)
		known.emplace_back("enable");
	const json::Fields lines(fields.require("lines", "the lines for: " + join(roles)), known);

	if (const json::Node *enable = takesEnable ? lines.find("enable") : nullptr) {
		led.pins.push_back(pins.readLine(*enable, led.name + ".enable", "it is on or off"));
		circuit.plain.hasEnable = true;
	}

	for (const std::string &role : roles) {
		const json::Node &node = lines.require(
		    role, fmt::format("the line that goes to {}'s {} pin", circuit.chip->name, role));
		const std::string label = led.name + '.' + role;
		const bool feedback = circuit.dimming == Dimming::Analog && role == "fb";

		led.pins.push_back(
		    circuit.dimming == Dimming::Pwm || feedback
		        ? pins.read(node, label)
		        : pins.readLine(
		              node, label,
		              R"(this pin takes PWM only with "dimming": "pwm", on a chip that has it)"));
		circuit.hardwarePwm[led.pins.size() - 1] = !led.pins.back().isSwitch();
		if (feedback && led.pins.back().isSwitch())
			node.fail(R"(a filter needs a PWM channel; write {{ "pwm": DEVICE, "channel": N }})");
	}

	if (const json::Node *trigger = lines.find("trigger")) {
		led.triggerPin = pins.readInput(*trigger, led.name + ".trigger");
		if (const json::Node *drive = trigger->find("drive"))
			drive->fail(R"(an input is not driven; remove this, or give it a "bias")");
	}
}

void readPeriod(const json::Fields &fields, Circuit &circuit)
{
	if (circuit.dimming != Dimming::Pwm && circuit.dimming != Dimming::Analog) {
		fields.forbid({"pwm_frequency_hz"}, R"("pwm" and "analog" dimming)");
		return;
	}

	const auto &limits = circuit.chip->pwm;
	double maxAllowed = limits && circuit.dimming == Dimming::Pwm ? limits->maxHertz : 1e6;
	double defaultHertz = std::min(hardwareHertz, std::ceil(maxAllowed / 2));
	if (circuit.usesSoftwarePwm()) {
		maxAllowed = std::min(maxAllowed, maxSoftwareHertz);
		defaultHertz = std::min(maxAllowed, softwareHertz);
	}
	circuit.period =
	    scaled(1s, 1 / fields.number("pwm_frequency_hz", {20, maxAllowed}, defaultHertz));
}

void readAnalogNetwork(const json::Fields &fields, Circuit &circuit)
{
	if (circuit.dimming != Dimming::Analog) {
		fields.forbid(analogKeys, R"("analog" dimming)");
		return;
	}

	const double r1 =
	    asNumber(fields.require("r1_ohms", "the resistor from FB to the sense resistor"), ohms);
	const double r2 =
	    asNumber(fields.require("r2_ohms", "the resistance from the PWM pin to FB"), ohms);
	circuit.analog = {.r1OverR2 = r1 / r2,
	                  .pwmVolts = fields.number("pwm_millivolt", {1, 1e5}, 3300) / 1000,
	                  .settle = fields.duration("filter_settle_us", 1us, {0, 1e6}, 10ms)};
}

/// Returns the current that \a volts drive through the resistor \a key. If \a volts is zero, the
/// chip has no such resistor, and the current is \a fixed.
double readCurrent(const json::Fields &fields, const std::string &key, double volts, double fixed,
                   double rated, Names &warnings)
{
	if (volts == 0) {
		fields.forbid({key}, "a chip whose current that resistor sets");
		return fixed;
	}

	const json::Node &resistor = fields.require(key, "the resistor's value in ohms");
	const double microamps = volts / asNumber(resistor, ohms) * 1e6;
	if (microamps < plausibleMicroamps.min || microamps > plausibleMicroamps.max)
		resistor.fail("{} ohms would give {}; check the value and its unit", resistor.text,
		              showCurrent(microamps));
	if (rated > 0 && std::round(microamps) > rated)
		warnings.push_back(fmt::format("{}: {} ohms gives {}, above the chip's rated {}",
		                               resistor.place(), resistor.number, showCurrent(microamps),
		                               showCurrent(rated)));
	return microamps;
}

void readCurrents(const json::Fields &fields, Circuit &circuit, Names &warnings)
{
	const Chip &chip = *circuit.chip;
	const chips::FlashParameters &flash = chip.flash;

	// If the duty cycles fall as the level rises, the current cannot be proportional to them.
	const auto &levels = circuit.plain.levels;
	if (!std::ranges::is_sorted(levels)) {
		fields.forbid({"r_led_ohms", "r_torch_ohms", "r_flash_ohms"}, "an LED whose levels rise");
		return circuit.forgetCurrent();
	}
	if ((circuit.usesFrames() || circuit.usesPlainPwm()) && chip.fullMicroamps == 0 &&
	    !fields.find("r_led_ohms")) {
		fields.forbid({"r_torch_ohms", "r_flash_ohms"}, "a flash LED");
		return circuit.forgetCurrent();
	}

	if (chip.protocol == Protocol::Flash && flash.flashMicroamps == 0) {
		fields.forbid({"r_led_ohms", "r_torch_ohms", "r_flash_ohms"},
		              "a chip whose current that resistor sets");
		return circuit.forgetCurrent();
	}

	const double backlight = readCurrent(fields, "r_led_ohms", chip.senseVolts, chip.fullMicroamps,
	                                     chip.ratedMicroamps, warnings);
	const double torch = readCurrent(fields, "r_torch_ohms", flash.setVolts, flash.torchMicroamps,
	                                 chip.ratedMicroamps, warnings);
	circuit.fullMicroamps = circuit.dimming == Dimming::Flash ? torch : backlight;
	circuit.flashMicroamps = readCurrent(fields, "r_flash_ohms", flash.setVolts,
	                                     flash.flashMicroamps, flash.ratedFlashMicroamps, warnings);
}

void readScale(const json::Fields &fields, Led &led)
{
	led.scale = chips::scaleOf(led.circuit);
	if (led.scale.maxLevel() == 0 || (led.circuit.currentKnown && !led.scale.currentKnown()))
		fields.node().fail(
		    "this circuit reaches no level; check the resistors and the PWM voltage");
	if (!led.circuit.currentKnown) {
		fields.forbid({"led_max_microamp"}, "an LED whose current is known");
		return;
	}
	if (!led.circuit.usesPlainPwm() &&
	    std::ranges::adjacent_find(led.scale.microamps) != led.scale.microamps.end())
		fields.node().fail("two levels differ by less than a microamp; check the chip's currents");

	if (const json::Node *limit = fields.find("led_max_microamp")) {
		const uint32_t dimmest = *std::ranges::upper_bound(led.scale.microamps, 0U);
		led.scale.limitTo(asNumber(*limit, {1, 1e9}));
		if (led.scale.microamps.back() == 0)
			limit->fail("this leaves no level, since the dimmest draws {} microamps; raise it",
			            dimmest);
	}
}

} // namespace

std::string_view nameOf(Dimming dimming)
{
	return dimmingNames[static_cast<size_t>(dimming)];
}

Names circuitKeys()
{
	Names keys{"chip",         "dimming",          "lines",
	           "channels",     "r_led_ohms",       "r_torch_ohms",
	           "r_flash_ohms", "led_max_microamp", "pwm_frequency_hz"};
	for (const Names &group : {analogKeys, plainPwmKeys()})
		keys.insert(keys.end(), group.begin(), group.end());
	return keys;
}

void readCircuit(const json::Fields &fields, Catalog &catalog, PinReader &pins, Led &led,
                 Names &warnings)
{
	Circuit &circuit = led.circuit;
	const json::Node &chip = fields.require("chip", R"(the chip's name, such as "g5920")");
	circuit.chip = catalog.find(asName(chip));
	if (!circuit.chip) {
		Names known = catalog.names();
		known.emplace_back("multicolor");
		chip.fail("unknown chip {}; {}", quote(chip.text), suggest(chip.text, known));
	}

	circuit.dimming = readDimming(fields, *circuit.chip);
	led.channels = fields.integer("channels", {1, static_cast<double>(circuit.chip->channels)},
	                              circuit.chip->channels);
	readPins(fields, pins, led);
	readPeriod(fields, circuit);
	readAnalogNetwork(fields, circuit);
	readPlainPwm(fields, circuit, warnings);
	readCurrents(fields, circuit, warnings);
	readScale(fields, led);
}

} // namespace ledpulse::board
