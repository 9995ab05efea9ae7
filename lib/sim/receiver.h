// SPDX-License-Identifier: MIT

// A Receiver is a simulated chip. It sees only timestamped pin changes, and treats its state as
// undefined wherever the datasheet is silent. It shares no logic with the planners, so that a
// mistake in a planner cannot hide itself.

#pragma once

#include <functional>

#include "chips/chip.h"

namespace ledpulse::sim {

/// A mean current in microamps. It is empty while the current is undefined or has not settled.
using Current = std::optional<double>;

/// A phase that is outside its window, or a frame that breaks a rule.
struct Violation {
	Time start;
	Time end;
	/// The name of the phase, such as "low", "first high" or "select set-up".
	std::string_view phase;
	chips::Window allowed;

	/// A broken rule has no window, and `phase` describes the rule.
	bool breaksRule() const { return allowed.min == 0ns && allowed.max == forever; }
};

/// A run of edges on the pins, and the current that the chip set as a result.
struct Burst {
	/// The first and the last edge.
	Time start;
	Time end;
	unsigned pulses = 0;
	Current current;
	/// The code of a complete frame, whether or not the chip was accepting frames.
	std::optional<unsigned> code{};
};

class Receiver
{
public:
	virtual ~Receiver() = default;

	/// Sets control pin \a pin to \a value: 0 or 1 for a line, or the duty cycle of a PWM channel.
	/// A pin's first value is its initial state, and not an edge. \a time must not decrease.
	virtual void input(Time time, size_t pin, double value) = 0;

	/// The current at \a time, if nothing has happened since the last input.
	/// Reports the last burst, if it is over by then.
	virtual Current currentAt(Time time) = 0;

	uint64_t violations() const { return violations_; }

	/// A violation is reported before the burst that it is part of.
	std::function<void(const Burst &)> onBurst;
	std::function<void(const Violation &)> onViolation;

protected:
	void report(const Burst &burst) const
	{
		if (onBurst)
			onBurst(burst);
	}

	void report(const Violation &violation)
	{
		violations_++;
		if (onViolation)
			onViolation(violation);
	}

private:
	uint64_t violations_ = 0;
};

/// A new receiver's state is undefined until it has seen a shutdown or a complete burst.
std::unique_ptr<Receiver> makeReceiver(const chips::Circuit &circuit);

} // namespace ledpulse::sim
