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

	void judgeDutyCycle(Time time, double duty);
	void judgeTwoPins(Time time, size_t pin, double value);
	void judgeRise(Time time);
	void spoil(const Violation &violation);

	chips::Circuit circuit_;
	std::array<DutyMeter, chips::maxPins> pins_;
	std::array<bool, chips::maxPins> seen_{};

	/// The chip may have counted a dimming pulse, which only a shutdown undoes.
	bool undefined_ = false;
	Time shutDownAt_ = never;
	/// When both pins could last be high together, and whether both could be low since.
	Time leftFullAt_ = never;
	bool passedThroughOff_ = false;
};

} // namespace ledpulse::sim
