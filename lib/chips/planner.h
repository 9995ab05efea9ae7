// The planner for chips that count pulses: known state + target -> what to send. It is pure.

#pragma once

#include "chips/chip.h"

namespace ledpulse::chips {

/// What is proven about a chip, once its latch or off time has passed.
struct Knowledge {
	enum class Kind : uint8_t {
		Nothing,
		Off,
		/// The line is high and no burst is under way, but the row is anyone's guess.
		Awake,
		AtLevel,
	};

	Kind kind = Kind::Nothing;
	unsigned level = 0;
};

/// The parts of a waveform, in the order in which they are sent.
struct Plan {
	/// Hold the line low for the off time.
	bool shutDown = false;
	/// Raise the line.
	bool wake = false;
	unsigned pulses = 0;

	bool operator==(const Plan &) const = default;
};

/// The shortest certain way to \a level, which runs from 0 (off) to the number of rows.
Plan plan(const Counting &counting, Knowledge known, unsigned level) noexcept;

} // namespace ledpulse::chips
