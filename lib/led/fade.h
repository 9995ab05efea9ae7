// SPDX-License-Identifier: MIT
#pragma once

#include "chips/scale.h"
#include "led/animation.h"

namespace ledpulse::led {

/// Moves through the levels so that lightness as the eye sees it (CIE L*) changes evenly.
class Fade final : public Animation
{
public:
	Fade(const chips::Scale &scale, unsigned from, unsigned to, Time start, Duration length);

	Frame at(Time now, unsigned top) override;

private:
	double lightness(unsigned level) const;
	unsigned following() const { return level_ < to_ ? level_ + 1 : level_ - 1; }
	Time reachedAt(unsigned level) const;

	const chips::Scale &scale_;
	unsigned from_;
	unsigned to_;
	unsigned level_;
	/// Set if the scale's shares fall somewhere, or are equal at both ends of the fade. They then
	/// say nothing about lightness, and the fade moves evenly by level.
	bool byLevel_;
	Time start_;
	Duration length_;
};

} // namespace ledpulse::led
