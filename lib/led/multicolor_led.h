#pragma once

#include "led/led.h"

namespace ledpulse::led {

/// One LED made of several, each with a colour and a chip of its own. It gives all of them their
/// orders in one go, and answers once all have answered.
class MulticolorLed final : public Led
{
public:
	/// Nothing else may make requests of the \a components.
	MulticolorLed(const board::Led &config, Timers &timers, std::vector<Led *> components);

	/// As setBrightness(), with the base's \a intensity in the same order.
	void setColor(const Intensity &intensity, unsigned level, Completion done = {});
	void setIntensity(const Intensity &intensity);
	/// Before start(). It shows nothing yet.
	void restoreIntensity(const Intensity &intensity) { intensity_ = intensity; }

	const Intensity &intensity() const { return intensity_; }
	const channels::Statistics &statistics() const override;

private:
	void send(channels::Sequence sequence, unsigned level, unsigned resets) override;
	void giveUp(channels::Sequence sequence) override;
	void checkIntensity(const Intensity &intensity) const;
	void takeStock();

	std::vector<Led *> components_;
	Intensity intensity_;
	unsigned resets_ = 0;
	/// The level of the last order that all components have answered.
	unsigned answered_ = 0;
	mutable channels::Statistics sum_;
};

} // namespace ledpulse::led
