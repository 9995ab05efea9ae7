// SPDX-License-Identifier: MIT
#pragma once

#include <optional>

#include "base/time.h"

namespace ledpulse::led {

struct Frame {
	/// Empty leaves the level as it is.
	std::optional<unsigned> level;
	Time next = never;
};

/// A level that changes with time: a trigger or a fade. An animation counts time from its own start
/// and not from the last frame, so a late frame causes no drift.
class Animation
{
public:
	virtual ~Animation() = default;

	/// \a top is the level at which to blink. \a now never goes back.
	virtual Frame at(Time now, unsigned top) = 0;

	/// Whether a new brightness only sets the blink level, and so must not light a dark phase.
	virtual bool blinking(Time /*now*/) const { return false; }

	/// The level at which a running trigger will end, or 0 if it never ends.
	virtual unsigned lastLevel(unsigned /*top*/) const { return 0; }

	/// When an on/off LED that is lit now will next be dark, given the time of the \a next frame.
	/// FlashLed gives this time to the guard as the deadline of a torch.
	virtual Time darkAt(Time next) const { return next; }
};

} // namespace ledpulse::led
