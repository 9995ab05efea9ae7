// SPDX-License-Identifier: MIT
#include "chips/scale.h"

#include <algorithm>
#include <cmath>

#include "chips/duty_levels.h"

namespace ledpulse::chips {

namespace {

/// PWM and analog dimming divide the full current into this many steps. Each step that the circuit
/// can reach becomes a level.
constexpr unsigned fineSteps = 400;

/// A thread cannot time a shorter phase than this by sleeping.
constexpr Duration shortestSoftwarePhase = 50us;

/// A PWM channel's clock is coarse, so its low must exceed the chip's off time by this factor.
constexpr double offTimeAllowance = 1.02;

/// One pin switches between two currents while the other is held.
struct Range {
	size_t pin;
	bool otherHigh;
	double from;
	double to;
};

std::vector<Range> rangesOf(const Circuit &circuit)
{
	const Chip &chip = *circuit.chip;
	if (!chip.truthTable)
		return {{0, false, 0, 1}};

	const auto &table = *chip.truthTable;
	std::vector<Range> ranges{{0, false, table[0b00], table[0b10]},
	                          {0, true, table[0b01], table[0b11]},
	                          {1, false, table[0b00], table[0b01]},
	                          {1, true, table[0b10], table[0b11]}};
	if (circuit.usesHardwarePwm())
		std::erase_if(ranges, [&](const Range &range) { return !circuit.hardwarePwm[range.pin]; });
	return ranges;
}

bool canSwitch(const Circuit &circuit, Duration high)
{
	const Chip &chip = *circuit.chip;
	const Duration low = circuit.period - high;

	if (high < 0ns || low < 0ns ||
	    high < scaled(circuit.period, chip.pwm.value_or(PwmLimits{}).minDuty))
		return false;
	if (circuit.usesSoftwarePwm() && std::min(high, low) < shortestSoftwarePhase)
		return false;
	// With a single pin, a low that is no shutdown is a dimming pulse.
	return chip.truthTable ||
	       (low >= scaled(chip.off, offTimeAllowance) && high >= chip.counting.high.min);
}

/// The setting that holds a row of the truth table.
Setting steady(const Circuit &circuit, unsigned row)
{
	return {(row & 0b10) ? circuit.period : 0ns, (row & 0b01) ? circuit.period : 0ns};
}

/// Returns a steady setting for \a share if there is one, or else the PWM with the least ripple.
std::optional<Setting> pwmSetting(const Circuit &circuit, double share)
{
	const auto &table = circuit.chip->truthTable;
	if (!table && share == 1)
		return Setting{circuit.period, 0ns};
	for (unsigned row = 1; table && row < table->size(); row++) {
		if (std::abs((*table)[row] - share) < 1e-9)
			return steady(circuit, row);
	}

	std::optional<Setting> best;
	double leastRipple = 2;
	for (const Range &range : rangesOf(circuit)) {
		const double ripple = range.to - range.from;
		const Duration high = scaled(circuit.period, (share - range.from) / ripple);
		if (ripple >= leastRipple || !canSwitch(circuit, high))
			continue;

		leastRipple = ripple;
		Setting setting{};
		setting[range.pin] = high;
		setting[1 - range.pin] = range.otherHigh ? circuit.period : 0ns;
		best = setting;
	}
	return best;
}

/// Solves I = (V_FB + (V_FB - V_ctl) R1/R2) / R_LED for the control voltage.
std::optional<Setting> analogSetting(const Circuit &circuit, double share)
{
	const double volts = circuit.chip->senseVolts * (1 + (1 - share) / circuit.analog.r1OverR2);
	if (volts > circuit.analog.pwmVolts)
		return std::nullopt;
	return Setting{circuit.period, scaled(circuit.period, volts / circuit.analog.pwmVolts)};
}

Setting plainSetting(const Circuit &circuit, Duration high)
{
	return circuit.plain.hasEnable ? Setting{circuit.period, high} : Setting{high, 0ns};
}

} // namespace

bool Scale::linear() const
{
	const auto current = [&](unsigned level) {
		return currentKnown() ? microamps[level] : shares[level] * nominalMicroamps;
	};
	const double step = current(maxLevel()) / maxLevel();
	for (unsigned level = 1; level < maxLevel(); level++) {
		if (std::abs(current(level) - step * level) > 1)
			return false;
	}
	return true;
}

void Scale::limitTo(double limit)
{
	std::erase_if(microamps, [&](uint32_t current) { return current > limit; });
	settings.resize(std::min(settings.size(), microamps.size()));
	shares.resize(microamps.size());
}

Scale scaleOf(const Circuit &circuit)
{
	const Chip &chip = *circuit.chip;
	Scale scale{.microamps = {0}, .settings = {}, .shares = {0}};
	const double full = circuit.currentKnown ? circuit.fullMicroamps : 0;
	const auto add = [&](double share, std::optional<Setting> setting = {}) {
		scale.shares.push_back(share);
		scale.microamps.push_back(static_cast<uint32_t>(std::llround(share * full)));
		if (setting) {
			scale.settings.resize(scale.microamps.size());
			scale.settings.back() = *setting;
		}
	};

	if (circuit.usesPlainPwm()) {
		// As in the kernel, brightness 0 is off whatever the table's first entry is.
		const DutyLevels &levels = circuit.plain.levels;
		const uint32_t largest = std::ranges::max(levels);
		for (size_t level = 1; level < levels.size(); level++)
			add(static_cast<double>(levels[level]) / largest,
			    plainSetting(circuit, dutyCycle(levels[level], largest, circuit.period)));
		return scale;
	}

	switch (circuit.dimming) {
	case Dimming::SingleWire:
		for (size_t row = chip.counting.rows.size(); row-- > 0;)
			add(chip.counting.rows[row]);
		for (const double share : chip.framing.codes)
			add(share);
		break;
	case Dimming::Static:
		for (unsigned row = 1; chip.truthTable && row < chip.truthTable->size(); row++)
			add((*chip.truthTable)[row], steady(circuit, row));
		break;
	case Dimming::Pwm:
	case Dimming::Analog:
		for (unsigned step = 1; step <= fineSteps; step++) {
			const double share = static_cast<double>(step) / fineSteps;
			if (const auto setting = circuit.dimming == Dimming::Pwm
			                             ? pwmSetting(circuit, share)
			                             : analogSetting(circuit, share))
				add(share, setting);
		}
		break;
	case Dimming::OnOff:
		add(1, Setting{circuit.period, 0ns});
		break;
	case Dimming::Flash:
		add(1);
		break;
	}
	return scale;
}

unsigned nearestLevel(const Circuit &circuit, const Scale &scale, const Setting &setting)
{
	if (setting[0] == 0ns && (setting[1] == 0ns || !circuit.usesTwoPins()))
		return 0;
	if (circuit.plain.hasEnable && setting[1] == 0ns && std::ranges::is_sorted(scale.shares))
		return 0;

	const auto distance = [&](const Setting &other) {
		return std::chrono::abs(other[0] - setting[0]) + std::chrono::abs(other[1] - setting[1]);
	};
	const auto first = scale.settings.begin();
	return static_cast<unsigned>(
	    std::ranges::min_element(first + 1, scale.settings.end(), {}, distance) - first);
}

} // namespace ledpulse::chips
