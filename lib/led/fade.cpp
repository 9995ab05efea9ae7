// SPDX-License-Identifier: MIT
#include "led/fade.h"

#include <algorithm>
#include <cmath>

namespace ledpulse::led {

namespace {

/// The eye cannot see steps that come faster than this, so levels are skipped instead.
constexpr Duration shortestFrame = 8ms;

} // namespace

Fade::Fade(const chips::Scale &scale, unsigned from, unsigned to, Time start, Duration length)
    : scale_(scale), from_(from), to_(to), level_(from),
      byLevel_(!std::ranges::is_sorted(scale.shares) || scale.shares[from] == scale.shares[to]),
      start_(start), length_(length)
{
}

double Fade::lightness(unsigned level) const
{
	if (byLevel_)
		return level;
	const double share = scale_.shares[level] / scale_.shares.back();
	return share > 216.0 / 24389 ? 116 * std::cbrt(share) - 16 : share * 24389 / 27;
}

Time Fade::reachedAt(unsigned level) const
{
	const double progress =
	    (lightness(level) - lightness(from_)) / (lightness(to_) - lightness(from_));
	return start_ + (level == to_ ? length_ : scaled(length_, progress));
}

Frame Fade::at(Time now, unsigned /*top*/)
{
	while (level_ != to_ && reachedAt(following()) <= now)
		level_ = following();
	if (level_ == to_)
		return {level_, never};

	// Skip a frame just before the end, so that the last step need not wait for the chip to latch.
	const Time end = start_ + length_;
	const Time next = std::max(reachedAt(following()), now + shortestFrame);
	return {level_, next > end - shortestFrame / 2 ? end : next};
}

} // namespace ledpulse::led
