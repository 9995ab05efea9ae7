// SPDX-License-Identifier: MIT

// The planners for single-wire chips are pure functions. From the chip's known state and a target
// level, they work out what to send.

#pragma once

#include "chips/chip.h"

namespace ledpulse::chips {

/// What is proven about a chip, once its latch or off time has passed.
struct Knowledge {
	enum class Kind : uint8_t {
		Nothing,
		Off,
		/// The line is high and no burst is in progress, but the chip's row is unknown.
		Awake,
		/// The chip has received the address of a frame, and waits for the code.
		Addressed,
		AtLevel,
	};

	Kind kind = Kind::Nothing;
	unsigned level = 0;
};

/// The parts of a waveform, in the order in which they are sent.
struct Plan {
	/// Hold the line low for the off time.
	bool shutDown = false;
	/// Raise the line. For a chip that takes frames, also send the entry sequence.
	bool wake = false;
	unsigned pulses = 0;

	bool operator==(const Plan &) const = default;
};

/// Returns the shortest plan that is certain to reach \a level, from 0 (off) to the number of rows.
Plan plan(const Counting &counting, Knowledge known, unsigned level) noexcept;

/// A byte has one pulse for each bit, and one that ends the byte.
inline constexpr unsigned pulsesPerByte = 9;
/// Both phases of the entry are sent this much longer than they must be.
inline constexpr Duration entrySpare = 20us;
/// The chip's response to a low that is longer than an entry but shorter than a shutdown is
/// unknown, so an entry fails if its low exceeds the minimum by more than this.
inline constexpr Duration entrySlack = 100us;

/// Returns the plan for a chip that takes frames. \a level is the chip's code, except that level 0
/// is a shutdown.
Plan plan(const Framing &framing, Knowledge known, unsigned level) noexcept;

/// The window of the phase with the smallest margin between the width sent and the chip's limit.
Window tightestPhase(const Chip &chip);

} // namespace ledpulse::chips
