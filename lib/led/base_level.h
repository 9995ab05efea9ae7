// SPDX-License-Identifier: MIT

// An LED's base level: the level that was last requested, and any trigger or fade that changes it.
// Every claim hides the base level, but its trigger or fade keeps running while hidden.

#pragma once

#include "base/timer.h"
#include "board/board.h"
#include "led/animation.h"

namespace ledpulse::led {

class BaseLevel
{
public:
	/// \a onFrame runs after each frame of a trigger or fade, with true if the level has changed.
	BaseLevel(const board::Led &config, Timers &timers, std::function<void(bool)> onFrame);

	/// Sets \a level and starts the board's default trigger. A \a restored level overrides
	/// default-on, and is the level at which other triggers blink.
	void start(unsigned level, bool restored, std::optional<unsigned> lastLit);

	/// While a trigger runs, a level above 0 sets its blink level, and 0 ends the trigger.
	void set(unsigned level);
	/// Sets the level, and ends any trigger or fade.
	void replace(unsigned level);
	/// As replace(), but requested() keeps its value, because no client chose this level.
	void setFromKernel(unsigned level);
	void fade(unsigned level, Duration length);

	/// Builds a trigger for startTrigger(), and changes nothing. Throws std::invalid_argument.
	std::unique_ptr<Animation> prepare(const std::string &trigger,
	                                   const board::TriggerParameters &parameters) const;
	void startTrigger(const std::string &trigger, std::unique_ptr<Animation> prepared);

	/// The current level, which a fade or trigger changes.
	unsigned level() const { return level_; }
	/// The level that a client last chose. It is a fade's final level, and no trigger changes it.
	unsigned requested() const { return requested_; }
	/// Counts calls of set() and fade(), even those that repeat the current level.
	unsigned requestCount() const { return requestCount_; }
	/// The level from which a step up or down counts.
	unsigned target() const;
	unsigned lastLit() const { return lastLit_; }
	/// The level at which the trigger or fade will end.
	unsigned resting() const;

	const std::string &trigger() const { return trigger_; }
	bool animating() const { return frameTimer_.running(); }
	/// When the trigger or fade will next turn off an on/off LED.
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
	/// As in the kernel, the blink level outlives a trigger. Zero stands for the maximum.
	unsigned blinkLevel_ = 0;
	std::string trigger_ = "none";
	std::unique_ptr<Animation> animation_;
};

} // namespace ledpulse::led
