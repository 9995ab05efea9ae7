// SPDX-License-Identifier: MIT
#include "daemon/state/saved_level.h"

#include <algorithm>
#include <cmath>

namespace ledpulse::daemon {

namespace {

/// Returns the level above 0 whose current is nearest to \a microamps, or the lower of two that
/// tie.
unsigned nearestLit(const chips::Scale &scale, uint32_t microamps)
{
	const auto distance = [&](uint32_t each) {
		return std::max(each, microamps) - std::min(each, microamps);
	};
	const auto &all = scale.microamps;
	return static_cast<unsigned>(
	    std::ranges::min_element(all.begin() + 1, all.end(), {}, distance) - all.begin());
}

} // namespace

SavedLevel SavedLevel::of(const chips::Scale &scale, unsigned level)
{
	return {level, scale.maxLevel(), scale.microamps.at(level)};
}

unsigned SavedLevel::on(const chips::Scale &scale) const
{
	const unsigned top = scale.maxLevel();
	// Prefer an exact match, because adjacent levels of a fine scale may have the same current.
	if (brightness == 0 || (brightness <= top && of(scale, brightness) == *this))
		return brightness;
	if (microamps > 0 && scale.microamps.back() > 0)
		return nearestLit(scale, microamps);

	const double stretch = maxBrightness > 0 ? static_cast<double>(top) / maxBrightness : 1;
	return static_cast<unsigned>(std::clamp<double>(std::round(brightness * stretch), 1, top));
}

void SavedLed::choose(const SavedLevel &level)
{
	if (level.brightness > 0)
		lastLit.reset();
	else if (chosen.brightness > 0)
		lastLit = chosen;
	chosen = level;
}

} // namespace ledpulse::daemon
