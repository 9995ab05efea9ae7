// SPDX-License-Identifier: MIT
#pragma once

#include "sim/duty_meter.h"
#include "sim/receiver.h"

namespace ledpulse::sim {

/// A circuit whose current follows the levels and duty cycles of its pins: on-off, static, PWM,
/// analog, and torch and flash. Each change of a pin is a burst of its own.
class SwitchedReceiver final : public Receiver
{
public:
	explicit SwitchedReceiver(chips::Circuit circuit);

	void input(Time time, size_t pin, double value) override;
	Current currentAt(Time time) override;

private:
	double currentFor(double first, double second) const;
	bool shutDown() const;

	void checkDutyCycle(Time time, double duty);
	void checkTwoPins(Time time, size_t pin, double value);
	void checkRise(Time time);
	void invalidate(const Violation &violation);

	chips::Circuit circuit_;
	std::array<DutyMeter, chips::maxPins> pins_;
	std::array<bool, chips::maxPins> seen_{};

	/// The chip may have counted a dimming pulse, which only a shutdown undoes.
	bool undefined_ = false;
	Time shutDownAt_ = never;
	/// The last time at which both pins could be high together. passedThroughOff_ says whether both
	/// could have been low since.
	Time leftFullAt_ = never;
	bool passedThroughOff_ = false;
};

} // namespace ledpulse::sim
