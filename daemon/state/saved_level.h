// SPDX-License-Identifier: MIT

// A saved level also records its current and the LED's maximum level, so that the same light output
// can be restored after the board file has changed.

#pragma once

#include <cstdint>
#include <map>
#include <optional>

#include "chips/scale.h"

namespace ledpulse::daemon {

struct SavedLevel {
	unsigned brightness = 0;
	/// Zero if unknown, as in a file of version 1.
	unsigned maxBrightness = 0;
	/// Zero if the LED is off, or if its current is unknown.
	uint32_t microamps = 0;

	/// \a level must be on \a scale.
	static SavedLevel of(const chips::Scale &scale, unsigned level);

	/// Returns the level of \a scale with the nearest current. If a current is unknown, the level
	/// keeps its fraction of maxBrightness, or failing that its number. Only level 0 maps to level
	/// 0.
	unsigned on(const chips::Scale &scale) const;

	bool operator==(const SavedLevel &) const = default;
};

struct SavedLed {
	SavedLevel chosen;
	/// The last level above 0, if it is known. It is set only while `chosen` is 0.
	std::optional<SavedLevel> lastLit;

	/// The intensity of each colour of a multicolour LED.
	std::map<std::string, uint32_t> intensity{};

	void choose(const SavedLevel &level);

	bool operator==(const SavedLed &) const = default;
};

} // namespace ledpulse::daemon
