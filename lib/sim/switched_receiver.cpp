// SPDX-License-Identifier: MIT
#include "sim/switched_receiver.h"

#include <utility>

namespace ledpulse::sim {

using chips::Dimming;

namespace {

Duration steadyAfter(const chips::Circuit &circuit)
{
	return circuit.usesSoftwarePwm() ? 4 * circuit.period : 0ns;
}

} // namespace

SwitchedReceiver::SwitchedReceiver(chips::Circuit circuit)
    : circuit_(std::move(circuit)),
      pins_{DutyMeter(steadyAfter(circuit_)), DutyMeter(steadyAfter(circuit_))}
{
	seen_[1] = !circuit_.usesTwoPins() && circuit_.dimming != Dimming::Analog &&
	           !circuit_.hasSelect() && !circuit_.plain.hasEnable;
}

void SwitchedReceiver::input(Time time, size_t pin, double value)
{
	const bool edge = std::exchange(seen_[pin], true);
	if (edge && value == pins_[pin].value())
		return;

	currentAt(time);
	if (edge && value > 0 && value < 1)
		checkDutyCycle(time, value);
	if (edge && circuit_.usesTwoPins())
		checkTwoPins(time, pin, value);
	else if (edge && pin == 0 && pins_[0].value() == 0)
		checkRise(time);

	pins_[pin].input(time, value);
	shutDownAt_ = shutDown() ? std::min(shutDownAt_, time + circuit_.chip->off) : never;

	if (seen_[0] && seen_[1]) {
		const double current = currentFor(pins_[0].value(), pins_[1].value());
		report(Burst{time, time, 0, undefined_ && current > 0 ? Current() : current});
	}
}

Current SwitchedReceiver::currentAt(Time time)
{
	if (time >= shutDownAt_)
		undefined_ = false;
	if (undefined_ || !seen_[0] || !seen_[1])
		return std::nullopt;
	return currentFor(pins_[0].dutyAt(time), pins_[1].dutyAt(time));
}

double SwitchedReceiver::currentFor(double first, double second) const
{
	const chips::Chip &chip = *circuit_.chip;
	const double full = circuit_.fullMicroamps;

	if (circuit_.hasSelect())
		return first * (second > 0 ? circuit_.flashMicroamps : full);

	if (circuit_.dimming == Dimming::Analog) {
		const double control = second * circuit_.analog.pwmVolts;
		const double sensed =
		    chip.senseVolts + (chip.senseVolts - control) * circuit_.analog.r1OverR2;
		return first * full * std::max(0.0, sensed / chip.senseVolts);
	}

	if (circuit_.plain.hasEnable)
		return first * second * full;
	if (!circuit_.usesTwoPins() || !chip.truthTable)
		return first * full;

	double share = 0;
	for (unsigned row = 0; row < chip.truthTable->size(); row++)
		share += (*chip.truthTable)[row] * (row & 0b10 ? first : 1 - first) *
		         (row & 0b01 ? second : 1 - second);
	return share * full;
}

bool SwitchedReceiver::shutDown() const
{
	return pins_[0].value() == 0 && (!circuit_.usesTwoPins() || pins_[1].value() == 0);
}

/// Checks the phases of a PWM channel from its duty cycle, because its edges are not seen.
void SwitchedReceiver::checkDutyCycle(Time time, double duty)
{
	const chips::Chip &chip = *circuit_.chip;
	if (circuit_.dimming != Dimming::Pwm || !chip.pwm)
		return;

	const Duration high = scaled(circuit_.period, duty);
	const Duration least = scaled(circuit_.period, chip.pwm->minDuty);
	if (high < least)
		invalidate({time, time + high, "PWM high", {least}});
	if (!circuit_.usesTwoPins() && circuit_.period - high < chip.off)
		invalidate({time + high, time + circuit_.period, "PWM low", {chip.off}});
}

/// The chip counts a dimming pulse if its pins go from 11 through 00 to 11 within the off time.
void SwitchedReceiver::checkTwoPins(Time time, size_t pin, double value)
{
	const double other = pins_[1 - pin].value();
	const bool wasFull = pins_[pin].value() > 0 && other > 0;
	const bool full = value > 0 && other > 0;
	const bool passesOff = value < 1 && other < 1;

	if (wasFull) {
		leftFullAt_ = time;
		passedThroughOff_ = false;
	}
	passedThroughOff_ |= passesOff;

	const Duration off = circuit_.chip->off;
	if (full &&
	    (passesOff || (passedThroughOff_ && leftFullAt_ != never && time - leftFullAt_ < off)))
		invalidate({std::min(leftFullAt_, time), time, "low on both pins", {off}});
}

void SwitchedReceiver::checkRise(Time time)
{
	const chips::Chip &chip = *circuit_.chip;

	if (const Time fell = pins_[0].changedAt(); time - fell < chip.off)
		invalidate({fell, time, "low", {chip.off}});

	// These two violations affect only the start of the light, so the state stays defined.
	const Time set = pins_[1].changedAt();
	if (circuit_.hasSelect() && time - set < chip.flash.selectSettle)
		report(Violation{set, time, "select set-up", {chip.flash.selectSettle}});
	if (circuit_.dimming == Dimming::Analog && time - set < circuit_.analog.settle)
		report(Violation{set, time, "filter set-up", {circuit_.analog.settle}});
}

void SwitchedReceiver::invalidate(const Violation &violation)
{
	report(violation);
	undefined_ = true;
}

} // namespace ledpulse::sim
