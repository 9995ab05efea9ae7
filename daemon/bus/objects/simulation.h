// SPDX-License-Identifier: MIT
#pragma once

#include <cmath>

#include "capture/recorder.h"
#include "daemon/bus/objects/interface.h"
#include "dbus/simulation_adaptor.h"
#include "sim/backend.h"

namespace ledpulse::daemon {

class SimulationInterface final : public Interface<io::ledpulse1::Simulation_adaptor>
{
public:
	/// \a index is the LED's position in board.leds.
	SimulationInterface(Bus &bus, const std::string &path, const board::Board &board, size_t index,
	                    capture::Recorder &recorder, const sim::Backend &pins)
	    : Interface(bus, path), board_(board), led_(board.leds[index]), index_(index),
	      recorder_(recorder), pins_(pins)
	{
	}

private:
	uint64_t PulseTrigger() override
	{
		if (!led_.triggerPin)
			throw toBusError(
			    {led::RequestError::Reason::InvalidArgs, led_.name + ": it has no trigger line"});
		const Time now = std::chrono::steady_clock::now();
		pins_.raise(*led_.triggerPin, now);
		return toNs(now);
	}

	using Reading = capture::Recorder::Reading;

	/// Sums \a value over the LED's chip, or over the chips of its components, which precede it in
	/// board.leds. The result is empty if \a value is empty for any of them.
	template <typename Value>
	std::optional<double> sum(Value value) const
	{
		const size_t count = std::max<size_t>(led_.colors.size(), 1);
		double total = 0;
		for (size_t part = 0; part < count; part++) {
			const size_t index = index_ - led_.colors.size() + part;
			const std::optional<double> each =
			    value(board_.leds[index].circuit, recorder_.read(index));
			if (!each)
				return std::nullopt;
			total += *each;
		}
		return total;
	}

	int64_t Microamps() override
	{
		return std::llround(sum([](const chips::Circuit &circuit, const Reading &reading) {
			                    return reading.current && !circuit.currentKnown ? sim::Current(0)
			                                                                    : reading.current;
		                    }).value_or(-1));
	}

	double Percent() override
	{
		const auto parts = static_cast<double>(std::max<size_t>(led_.colors.size(), 1));
		return sum([parts](const chips::Circuit &circuit, const Reading &reading) {
			       return reading.current
			                  ? sim::Current(100 * *reading.current / circuit.fullMicroamps / parts)
			                  : std::nullopt;
		       })
		    .value_or(-1);
	}

	uint64_t Violations() override
	{
		return static_cast<uint64_t>(
		    sum([](const chips::Circuit & /*circuit*/, const Reading &reading) {
			    return static_cast<double>(reading.violations);
		    }).value_or(0));
	}

	const board::Board &board_;
	const board::Led &led_;
	size_t index_;
	capture::Recorder &recorder_;
	const sim::Backend &pins_;
};

} // namespace ledpulse::daemon
