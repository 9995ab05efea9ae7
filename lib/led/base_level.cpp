// SPDX-License-Identifier: MIT
#include "led/base_level.h"

#include "led/fade.h"
#include "led/triggers/trigger.h"

namespace ledpulse::led {

BaseLevel::BaseLevel(const board::Led &config, Timers &timers, std::function<void(bool)> onFrame)
    : config_(config), timers_(timers), frameTimer_(timers,
                                                    [this, onFrame = std::move(onFrame)] {
	                                                    const unsigned before = level_;
	                                                    playFrame();
	                                                    onFrame(level_ != before);
                                                    }),
      lastLit_(config.defaultBrightness ? config.defaultBrightness : config.scale.maxLevel())
{
}

void BaseLevel::start(unsigned level, bool restored, std::optional<unsigned> lastLit)
{
	const std::string &trigger = config_.defaultTrigger;
	replace(level);
	if (restored)
		blinkLevel_ = trigger == "none" ? 0 : level;
	if (trigger != "none" && !(restored && trigger == "default-on"))
		startTrigger(trigger, prepare(trigger, config_.defaultTriggerParameters));
	noteLit();
	lastLit_ = lastLit.value_or(lastLit_);
}

void BaseLevel::set(unsigned level)
{
	requestCount_++;
	if (level == 0 || trigger_ == "none") {
		replace(level);
	} else {
		requested_ = blinkLevel_ = level;
		if (level_ != 0 || !animation_->blinking(timers_.now()))
			level_ = level;
	}
	noteLit();
}

void BaseLevel::replace(unsigned level)
{
	setFromKernel(level);
	requested_ = level;
}

void BaseLevel::setFromKernel(unsigned level)
{
	level_ = level;
	trigger_ = "none";
	animation_.reset();
	frameTimer_.stop();
}

void BaseLevel::fade(unsigned level, Duration length)
{
	requestCount_++;
	setFromKernel(level_);
	requested_ = level;
	animation_ = std::make_unique<Fade>(config_.scale, level_, level, timers_.now(), length);
	playFrame();
	noteLit();
}

std::unique_ptr<Animation> BaseLevel::prepare(const std::string &trigger,
                                              const board::TriggerParameters &parameters) const
{
	return makeTrigger(trigger, {Parameters(parameters), timers_.now(), config_.scale.maxLevel(),
	                             trigger == trigger_ ? animation_.get() : nullptr});
}

void BaseLevel::startTrigger(const std::string &trigger, std::unique_ptr<Animation> prepared)
{
	// A new trigger cancels the timeout and the holders of a torch, so the torch must not stay lit.
	if (config_.isFlash() && trigger != trigger_)
		level_ = 0;

	if (trigger_ == "none") {
		// An interrupted fade counts as a request for the level that it has reached.
		requested_ = animation_ ? level_ : requested_;
		if (level_ != 0 && (trigger == "timer" || trigger == "oneshot"))
			blinkLevel_ = level_;
	} else if (trigger != trigger_) {
		// As in the kernel, removing a trigger turns the LED off.
		level_ = 0;
		if (trigger == "none")
			set(0);
	}

	trigger_ = trigger;
	animation_ = std::move(prepared);
	playFrame();
	noteLit();
}

unsigned BaseLevel::target() const
{
	if (trigger_ == "none")
		return requested_;
	return animation_->blinking(timers_.now()) ? blinkLevel() : level_;
}

unsigned BaseLevel::resting() const
{
	if (trigger_ == "none")
		return requested_;
	return animating() ? animation_->lastLevel(blinkLevel()) : level_;
}

void BaseLevel::playFrame()
{
	const Frame frame = animation_ ? animation_->at(timers_.now(), blinkLevel()) : Frame{};
	level_ = frame.level.value_or(level_);
	frameTimer_.start(frame.next);
}

void BaseLevel::noteLit()
{
	if (const unsigned level = target())
		lastLit_ = level;
}

} // namespace ledpulse::led
