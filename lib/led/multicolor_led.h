// SPDX-License-Identifier: MIT
#pragma once

#include "led/led.h"

namespace ledpulse::led {

/// An LED made of several component LEDs, each with its own colour and chip. It sets all components
/// together, and replies once all of them have replied.
class MulticolorLed final : public Led
{
public:
	/// Nothing else may make requests of the \a components.
	MulticolorLed(const board::Led &config, Timers &timers, std::vector<Led *> components);

	/// As setBrightness(), but it also sets the base \a intensity in the same command.
	void setColor(const Intensity &intensity, unsigned level, Completion done = {});
	void setIntensity(const Intensity &intensity);
	/// Call this before start(). It sends nothing to the components.
	void restoreIntensity(const Intensity &intensity) { intensity_ = intensity; }

	const Intensity &intensity() const { return intensity_; }
	const channels::Statistics &statistics() const override;

private:
	void send(channels::Sequence sequence, unsigned level, unsigned resets) override;
	void handleTimeout(channels::Sequence sequence) override;
	void checkIntensity(const Intensity &intensity) const;
	void updateFromComponents();

	std::vector<Led *> components_;
	Intensity intensity_;
	unsigned resets_ = 0;
	/// The level of the last command that all components have answered.
	unsigned answered_ = 0;
	mutable channels::Statistics sum_;
};

} // namespace ledpulse::led
