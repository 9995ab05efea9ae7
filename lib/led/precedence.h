// SPDX-License-Identifier: MIT

// What an LED shows, as a pure function of what is asked of it.

#pragma once

#include <algorithm>
#include <span>

#include "led/claim.h"

namespace ledpulse::led {

/// The higher priority wins. Between equal priorities, the newer claim wins.
inline bool outranks(const Claim &one, const Claim &other)
{
	return std::tie(one.priority, one.serial) > std::tie(other.priority, other.serial);
}

/// The index of the claim that shows. Empty if the base does.
inline std::optional<size_t> winnerOf(std::span<const Claim> claims)
{
	if (claims.empty())
		return std::nullopt;
	return std::ranges::min_element(claims, outranks) - claims.begin();
}

/// Blanking overrides the base level and every claim.
enum class Blanking : uint8_t {
	None,
	/// The LED is retained through sleep or shutdown, when nothing runs that could blink it.
	Frozen,
	Dark,
};

inline unsigned levelShown(const Appearance &base, std::span<const Claim> claims, Blanking blanking)
{
	const auto winner = winnerOf(claims);
	const Appearance &appearance = winner ? claims[*winner].appearance : base;
	if (blanking == Blanking::Dark)
		return 0;
	return blanking == Blanking::Frozen ? appearance.resting : appearance.level;
}

inline const Intensity &intensityShown(const Intensity &base, std::span<const Claim> claims)
{
	const auto winner = winnerOf(claims);
	return winner ? claims[*winner].intensity : base;
}

/// The nearest level of a component whose own maximum is \a top.
inline unsigned componentLevel(unsigned top, unsigned brightness, uint32_t intensity)
{
	constexpr uint64_t whole = uint64_t{fullIntensity} * fullIntensity;
	return static_cast<unsigned>((uint64_t{top} * brightness * intensity + whole / 2) / whole);
}

} // namespace ledpulse::led
