// SPDX-License-Identifier: MIT
#include "led/fault_text.h"

#include "base/error.h"
#include "realtime/scheduler.h"

namespace ledpulse::led {

namespace {

using Kind = channels::Fault::Kind;

std::string labelled(const device::Pin &pin)
{
	return fmt::format("{} ({})", describe(pin), pin.label);
}

std::string hardwareText(const channels::Fault &fault, const board::Led &led)
{
	const bool input = led.triggerPin && fault.pin >= led.pins.size();
	const device::Pin &pin = input ? *led.triggerPin : led.pins[fault.pin];
	return fmt::format("cannot {} {}: {}", input ? "read" : "write", labelled(pin),
	                   errorText(fault.error));
}

std::string overlongText(const channels::Fault &fault, const board::Led &led)
{
	const chips::Chip &chip = *led.circuit.chip;
	const std::string miss =
	    fmt::format("in the best of {} tries a {} lasted up to {}, and {} allows {}",
	                fault.attempts, fault.low ? "low" : "high", showDuration(fault.measured),
	                chip.name, showDuration(fault.allowed));

	// A measured phase may include the whole of the write at each of its ends.
	if (fault.least + 2 * fault.writeTime > fault.allowed * 9 / 10)
		return fmt::format(
		    "{} is too slow: a write takes {}, so {}; the LED is off. Use a GPIO of the SoC, not of an expander",
		    describe(led.pins[0]), showDuration(fault.writeTime), miss);
	return fmt::format(
	    "the pulses kept being disturbed: {}; the LED is off. Check that the daemon has real-time priority",
	    miss);
}

std::string timingText(const channels::Fault &fault, const board::Led &led)
{
	switch (fault.kind) {
	case Kind::NoGap:
		return fmt::format(
		    "the edges of a flash left no gap of {} for its writes; the LED is off. Set it again after the shots, or space them further apart",
		    showDuration(fault.measured));
	case Kind::NoCpu:
		return fmt::format(
		    "software PWM would take too much of the CPU, at {} a write; the LED is off. Lower pwm_frequency_hz, or use PWM channels",
		    showDuration(fault.measured));
	case Kind::SlowLine:
		return fmt::format(
		    "{} is too slow: a write takes {}, and this level needs highs of {}; the LED is off. Use a GPIO of the SoC, or lower pwm_frequency_hz",
		    describe(led.pins[fault.pin]), showDuration(fault.writeTime),
		    showDuration(fault.allowed));
	case Kind::OffDuty:
		return fmt::format(
		    "the edges of software PWM keep coming late, so its highs last {} a period and not {}. Check that the daemon has real-time priority, or lower pwm_frequency_hz",
		    showDuration(fault.measured), showDuration(fault.allowed));
	default:
		return overlongText(fault, led);
	}
}

} // namespace

std::optional<RequestError> explain(const channels::Fault &fault, const board::Led &led)
{
	if (!fault)
		return std::nullopt;
	if (fault.kind == Kind::Hardware)
		return RequestError(RequestError::Reason::Hardware,
		                    led.name + ": " + hardwareText(fault, led));
	return RequestError(RequestError::Reason::Timing, led.name + ": " + timingText(fault, led));
}

RequestError explainTimeout(const realtime::Job &channel, const board::Led &led,
                            std::string_view outcome)
{
	const realtime::Job *stuck = channel.scheduler().stuckIn();
	if (!stuck)
		return {RequestError::Reason::Timing,
		        fmt::format("{}: its thread has had no time for {}; {}", led.name, channel.pins,
		                    outcome)};
	return {RequestError::Reason::Hardware,
	        fmt::format("{}: {}a write to {} does not return; {}", led.name,
	                    stuck == &channel ? "" : "it is held up, since ", stuck->pins, outcome)};
}

std::string describePins(const board::Led &led)
{
	Names pins;
	for (const device::Pin &pin : led.pins)
		pins.push_back(labelled(pin));
	return join(pins, " or ");
}

} // namespace ledpulse::led
