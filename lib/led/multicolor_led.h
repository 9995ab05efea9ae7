// SPDX-License-Identifier: MIT
#pragma once

#include "led/led.h"

namespace ledpulse::led {

/// An LED made of several component LEDs, each with its own colour and chip. It sets all components
/// together, and replies once all of them have replied.
///
/// While one component has failed, the others are kept dark. They would otherwise show another
/// colour, which on a status light means something else.
class MulticolorLed final : public Led
{
public:
	/// Nothing else may set the levels of the \a components.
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
	enum class Recipients : uint8_t { All, AllWithReset, Working };
	void sendToComponents(Recipients recipients, Completion done);
	bool anyFailed() const;
	/// The level that the component with that \a index should be sent now.
	unsigned wantedLevel(size_t index) const;
	void updateFromComponents();

	std::vector<Led *> components_;
	Intensity intensity_;
	/// The level of each component in the newest command, and that command's own level.
	std::vector<unsigned> levels_;
	unsigned level_ = 0;
	/// Darkens or restores the working components when one fails or recovers between commands.
	Timer matchTimer_;
	unsigned resets_ = 0;
	/// The level of the last command that all components have carried out.
	unsigned provenLevel_ = 0;
	mutable channels::Statistics sum_;
};

} // namespace ledpulse::led
