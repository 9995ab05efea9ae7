#pragma once

#include <memory>

#include "board/board.h"
#include "led/animation.h"

namespace ledpulse::led {

/// For each component of a multicolour LED. Empty for any other.
using Intensity = std::vector<uint32_t>;
inline constexpr uint32_t fullIntensity = 255;

/// Throws std::invalid_argument.
void checkIntensity(const board::Led &led, const Intensity &intensity);

/// What the base or a claim would show.
struct Appearance {
	unsigned level = 0;
	/// Where it comes to rest. Dark, if it blinks for ever.
	unsigned resting = 0;
};

/// One program's wish for an LED.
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
	/// The level at which that blinks.
	unsigned top = 0;

	Time until = never;
	/// Whether it is to end when its caller leaves, and who that is.
	bool held = false;
	std::string holder;
};

/// \a state has the claim's own keys, and its trigger's parameters beside them, all as text.
/// Its trigger and its time-out count from \a start. Throws std::invalid_argument.
Claim makeClaim(const board::Led &led, const std::string &name, int priority,
                board::TriggerParameters state, Time start);

} // namespace ledpulse::led
