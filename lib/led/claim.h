// SPDX-License-Identifier: MIT
#pragma once

#include <memory>

#include "board/board.h"
#include "led/animation.h"

namespace ledpulse::led {

/// One value for each component of a multicolour LED. Empty for any other LED.
using Intensity = std::vector<uint32_t>;
inline constexpr uint32_t fullIntensity = 255;

/// Throws std::invalid_argument.
void checkIntensity(const board::Led &led, const Intensity &intensity);

/// What the base or a claim would show.
struct Appearance {
	unsigned level = 0;
	/// The level at which the trigger or fade will end, or 0 if it blinks for ever.
	unsigned resting = 0;
};

/// A named request to show something on an LED. The claim with the highest priority hides the other
/// claims and the base level.
struct Claim {
	static constexpr int highestPriority = 255;

	std::string name;
	int priority = 0;
	/// Rises with each claim that is made on the LED.
	uint64_t serial = 0;

	Appearance appearance;
	Intensity intensity;
	/// Null for a steady level.
	std::shared_ptr<Animation> trigger;
	/// The level at which the trigger blinks.
	unsigned top = 0;

	Time until = never;
	/// A held claim ends when its holder, the client that made it, leaves the bus.
	bool held = false;
	std::string holder;
};

/// \a state holds the claim's own keys and its trigger's parameters, all as text. The trigger and
/// the timeout count from \a start. Throws std::invalid_argument.
Claim makeClaim(const board::Led &led, const std::string &name, int priority,
                board::TriggerParameters state, Time start);

} // namespace ledpulse::led
