// An LED's base: the level that was last asked for, and perhaps a trigger or a fade that moves it.
// It lies beneath all claims, and goes on whether or not it shows.

#pragma once

#include "base/timer.h"
#include "board/board.h"
#include "led/animation.h"

namespace ledpulse::led {

class BaseLevel
{
public:
	/// \a onFrame runs after each frame of a trigger or fade, and is told if the level has changed.
	BaseLevel(const board::Led &config, Timers &timers, std::function<void(bool)> onFrame);

	/// With the default trigger. A level that is \a restored comes before default-on, and is the
	/// one at which other triggers blink.
	void start(unsigned level, bool restored, std::optional<unsigned> lastLit);

	/// Under a trigger, a level above 0 is the one at which it blinks.
	void set(unsigned level);
	/// Ends any trigger or fade.
	void replace(unsigned level);
	/// As replace(), but it is nobody's choice.
	void setFromKernel(unsigned level);
	void fade(unsigned level, Duration length);

	/// Changes nothing. Throws std::invalid_argument.
	std::unique_ptr<Animation> prepare(const std::string &trigger,
	                                   const board::TriggerParameters &parameters) const;
	void startTrigger(const std::string &trigger, std::unique_ptr<Animation> prepared);

	/// Follows a fade or trigger.
	unsigned level() const { return level_; }
	/// What a client last chose: where a fade is going, and unmoved by a trigger.
	unsigned requested() const { return requested_; }
	/// Moves on with each choice, even of the level that it has.
	unsigned requestCount() const { return requestCount_; }
	/// Where steps count from.
	unsigned target() const;
	unsigned lastLit() const { return lastLit_; }
	/// Where it comes to rest if it is left alone.
	unsigned resting() const;

	const std::string &trigger() const { return trigger_; }
	bool animating() const { return frameTimer_.running(); }
	/// When a trigger or fade will turn off an LED that has one level.
	Time darkAt() const { return animation_ ? animation_->darkAt(frameTimer_.due()) : never; }

private:
	unsigned blinkLevel() const { return blinkLevel_ ? blinkLevel_ : config_.scale.maxLevel(); }
	void playFrame();
	void noteLit();

	const board::Led &config_;
	Timers &timers_;
	Timer frameTimer_;

	unsigned level_ = 0;
	unsigned requested_ = 0;
	unsigned requestCount_ = 0;
	unsigned lastLit_;
	/// As in the kernel, it outlives a trigger. Zero stands for the maximum.
	unsigned blinkLevel_ = 0;
	std::string trigger_ = "none";
	std::unique_ptr<Animation> animation_;
};

} // namespace ledpulse::led
