// SPDX-License-Identifier: MIT

// The planner for circuits that are set by levels and duty cycles. Two pins never change at the
// same instant, so this pure function chooses a safe order for the changes.

#pragma once

#include "chips/scale.h"

namespace ledpulse::chips {

struct Move {
	size_t pin = 0;
	Duration high{};
	/// The least time from this move to the next.
	Duration pause{};
};

struct Transition {
	std::array<Move, maxPins> moves{};
	size_t count = 0;

	/// From the last move until the chip has the new current.
	Duration settle{};
	/// From the last move until another transition may start.
	Duration hold{};
};

/// \a from is empty if the state of the pins is unknown; \a to must then be off.
Transition planTransition(const Circuit &circuit, const std::optional<Setting> &from,
                          const Setting &to) noexcept;

} // namespace ledpulse::chips
