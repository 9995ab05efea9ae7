// SPDX-License-Identifier: MIT
#include "chips/transition.h"

#include <algorithm>

namespace ledpulse::chips {

namespace {

bool switches(const Circuit &circuit, Duration high)
{
	return high > 0ns && high < circuit.period;
}

/// A PWM channel finishes its period before it takes a new duty cycle.
Duration lag(const Circuit &circuit, size_t pin)
{
	return circuit.hardwarePwm[pin] ? circuit.period : 0ns;
}

/// Ranks an intermediate setting by its mean share of the full current. Two switching pins rank
/// worst, because they could put a short 00 between two 11s, which the chip takes for a dimming
/// pulse.
double penalty(const Circuit &circuit, const std::array<double, 4> &table, const Setting &setting)
{
	if (switches(circuit, setting[0]) && switches(circuit, setting[1]))
		return 2;

	const double first = ratio(setting[0], circuit.period);
	const double second = ratio(setting[1], circuit.period);
	return (1 - first) * second * table[0b01] + first * (1 - second) * table[0b10] +
	       first * second * table[0b11];
}

/// The PWM starts before the enable line rises, and ends after the enable line has fallen.
Transition planPlain(const Circuit &circuit, const std::optional<Setting> &from, const Setting &to)
{
	const PlainPwm &plain = circuit.plain;
	const bool off = to == Setting{};

	Transition result;
	for (size_t step = 0; step <= plain.pwmPin(); step++) {
		const size_t pin = off ? step : plain.pwmPin() - step;
		if (from && (*from)[pin] == to[pin])
			continue;
		result.settle = result.hold = lag(circuit, pin);
		result.moves[result.count++] = {
		    pin, to[pin], result.hold + (off ? plain.disableDelay : plain.enableDelay)};
	}
	return result;
}

} // namespace

Transition planTransition(const Circuit &circuit, const std::optional<Setting> &from,
                          const Setting &to) noexcept
{
	const Chip &chip = *circuit.chip;
	const bool off = to == Setting{};

	Transition result;
	const auto move = [&](size_t pin, Duration high, Duration pause = {}) {
		result.moves[result.count++] = {pin, high, lag(circuit, pin) + pause};
		result.settle = result.hold = lag(circuit, pin);
	};
	const auto change = [&](size_t pin, Duration pause = {}) {
		if (!from || (*from)[pin] != to[pin])
			move(pin, to[pin], pause);
	};

	if (from == to)
		return result;
	if (circuit.usesPlainPwm())
		return planPlain(circuit, from, to);

	if (circuit.dimming == Dimming::Analog) {
		// A control voltage that is still low would raise the current past the full one.
		if (!off)
			change(1, circuit.analog.settle);
		change(0);
		if (!off && result.moves[result.count - 1].pin == 1)
			result.settle += circuit.analog.settle;
	} else if (circuit.usesTwoPins() && chip.truthTable) {
		const bool secondFirst =
		    from && penalty(circuit, *chip.truthTable, {(*from)[0], to[1]}) <
		                penalty(circuit, *chip.truthTable, {to[0], (*from)[1]});
		change(secondFirst ? 1 : 0);
		change(secondFirst ? 0 : 1);
		// Wait for the off time, so that a passing 00 never lies between two 11s that are closer
		// than that.
		if (!off)
			result.hold += chip.off;
	} else {
		// A PWM channel may cut its last low short. The chip would take that low for a dimming
		// pulse and keep the level during a steady high, so shut the chip down first.
		if (circuit.hardwarePwm[0] && from && switches(circuit, (*from)[0]) &&
		    to[0] == circuit.period)
			move(0, 0ns, chip.off);
		change(0);
	}

	if (off)
		result.settle = result.hold += chip.off;
	return result;
}

} // namespace ledpulse::chips
