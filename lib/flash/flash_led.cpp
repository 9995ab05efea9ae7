// SPDX-License-Identifier: MIT
#include "flash/flash_led.h"

#include <limits>
#include <utility>

#include "led/fault_text.h"

namespace ledpulse::flash {

using Reason = led::RequestError::Reason;

FlashLed::FlashLed(const board::Led &config, Timers &timers, std::unique_ptr<FlashChannel> channel,
                   guard::GuardState &guardState)
    : Led(config, timers), channel_(std::move(channel)), guardState_(guardState),
      torchTimer_(timers, [this] { commit(); })
{
	channel_->take(status_);
	channel_->onStatus([this] { collect(); });
}

void FlashLed::torchOn(Duration timeout, led::Completion done)
{
	if (timeout > limits().torchMaxTimeout)
		reject(Reason::InvalidArgs, "a torch time-out of {} ms is above the limit of {} ms",
		       timeout / 1ms, limits().torchMaxTimeout / 1ms);
	checkMayLight();

	beforeBaseChange(true);
	replaceLevel(1);
	torchTimeout_ = timeout > 0ns ? timers_.now() + timeout : never;
	commit(std::move(done));
}

void FlashLed::hold(const std::string &holder, led::Completion done)
{
	checkMayLight();

	auto others = timers_.now() < torchEnd() ? holders_ : std::set<std::string>();
	beforeBaseChange(true);
	holders_ = std::move(others);
	holders_.insert(holder);
	replaceLevel(1);
	commit(std::move(done));
}

void FlashLed::releaseHolder(const std::string &holder)
{
	if (holders_.erase(holder) && holders_.empty()) {
		endTorchBy("released");
		commit();
	}
	if (wantsShots() && holder == requestOwner_) {
		endFlashBy("released");
		commit();
	}
}

void FlashLed::torchOff(led::Completion done)
{
	endTorchBy("request");
	requestOff();
	commit(std::move(done));
}

void FlashLed::endTorchBy(const char *reason)
{
	if (!endReason_)
		endReason_ = reason;
	beforeBaseChange(false);
	replaceLevel(0);
	torchLimit_.reset();
	torchTimer_.stop();
}

void FlashLed::beforeBaseChange(bool mayLight)
{
	// Led::start() has no caller to reject, so send() keeps the torch dark instead.
	if (mayLight && started())
		checkMayLightTorch();

	// The channel may have ended the torch just before torchTimer_ has run.
	if (timers_.now() >= torchEnd())
		torchLimit_.reset();
	torchTimeout_ = never;
	holders_.clear();
	command_.torchRequest += mayLight ? 1 : 0;
}

/// The channel turns the torch off at darkPhaseAt_, even if the trigger's frame is played late. The
/// torch limit then starts afresh.
void FlashLed::noticeDarkPhase()
{
	if (darkPhaseAt_ < torchEnd() && timers_.now() >= darkPhaseAt_)
		torchLimit_.reset();
}

void FlashLed::send(channels::Sequence sequence, unsigned level, unsigned resets)
{
	noticeDarkPhase();
	if (!interlock_.empty())
		endTorchBy("interlock");
	else if (timers_.now() >= torchEnd())
		endTorchBy(expiryReason());
	else if (torchActive())
		endReason_ = nullptr;
	else if (!endReason_)
		endReason_ = blanked() ? "blanked" : levelReason();

	// The limit runs from when the torch was lit, so repeating a request does not extend it.
	if (brightness() == 0) {
		torchLimit_.reset();
	} else if (!torchLimit_) {
		const Duration limit = limits().torchMaxTimeout;
		torchLimit_ = limit == forever ? never : timers_.now() + limit;
		torchCount_++;
	}
	darkPhaseAt_ = brightness() > 0 ? base().darkAt() : never;

	command_.sequence = sequence;
	command_.resets = resets;
	command_.torch = {level && brightness() ? torchCount_ : 0, std::min(torchEnd(), darkPhaseAt_)};

	const bool endsSomething = guardState_.setWanted(
	    {command_.torch.number, command_.shotsStopped ? 0 : requestId(), command_.torch.until});
	channel_->post(command_);
	if (endsSomething)
		guardState_.wakeWatchdog();
	torchTimer_.start(darkPhaseAt_ < torchEnd() ? never : torchEnd());
}

void FlashLed::handleTimeout(channels::Sequence sequence)
{
	if (!wantsLight() && guardState_.dark())
		return answerWithoutStatus(sequence, std::nullopt);

	// A caller who got an error must not get the light later, so everything pending is cancelled.
	const led::RequestError error =
	    led::explainTimeout(*channel_, config(), "the torch and the shots are called off");
	if (wantsLight()) {
		sequence = newestSequence();
		endFlashBy("fault");
		endTorchBy("fault");
		commit();
	}
	answerWithoutStatus(sequence, error);
}

void FlashLed::handleGuardCut()
{
	channel_->wake();
	if (!wantsLight() && guardState_.dark())
		answerWithoutStatus(newestSequence(), std::nullopt);
}

void FlashLed::strobe(Duration length, led::Completion done)
{
	admit(rules().strobe(length), {},
	      [this, done = std::move(done)](const led::RequestError *error) {
		      if (!done)
			      return;
		      if (error || litAt() != Time())
			      return done(error);
		      const led::RequestError stopped(
		          Reason::Busy, config().name + ": the strobe was stopped before it was lit");
		      done(&stopped);
	      });
}

uint32_t FlashLed::strobeAt(Time start, Duration length, unsigned count, Duration period)
{
	admit(rules().strobeAt(start, length, count, period), {}, {});
	return requestId();
}

void FlashLed::arm(Duration delay, Duration length, unsigned count, led::Completion done)
{
	admit(rules().arm(delay, length, count), {}, std::move(done));
}

void FlashLed::followTrigger(const std::string &holder, Duration delay, Duration length,
                             led::Completion done)
{
	admit(rules().follow(delay, length), holder, std::move(done));
}

uint32_t FlashLed::repeat(const std::string &holder, Time start, Duration length, Duration period)
{
	if (!wantsShots() || holder != requestOwner_ ||
	    command_.shots.start != Shots::Start::Periodic) {
		admit(rules().repeat(start, length, period), holder, {});
		return requestId();
	}

	PeriodicSchedule schedule = command_.shots.schedule;
	if (status_.shotsId == requestId())
		schedule.dropUpTo(status_.passed);
	command_.shots.schedule = rules().repeat(start, length, period, schedule).schedule;
	commit();
	return requestId();
}

void FlashLed::stop(led::Completion done)
{
	endFlash();
	commit(std::move(done));
}

Time FlashLed::readyAt() const
{
	return std::max(Time(),
	                status_.budget.earliestStart(limits().maxTimeout, 1, {}).value_or(Time()));
}

void FlashLed::endFlash()
{
	if (suspendedOrStopping())
		endFlashBy("sleep");
	else
		endFlashBy(blanked() ? "blanked" : "request");
}

void FlashLed::endFlashBy(const char *reason)
{
	stopCount_++;
	if (!std::exchange(command_.shotsStopped, true))
		requestEndReason_ = reason;
}

void FlashLed::setInterlock(std::string reason)
{
	const bool trips = interlock_.empty() && !reason.empty();
	interlock_ = std::move(reason);
	if (!trips || !started())
		return notify();

	endFlashBy("interlock");
	endTorchBy("interlock");
	commit();
}

void FlashLed::checkLevel(unsigned level) const
{
	if (level > 0 && !limits().hasTorch)
		checkMayLightTorch();
	Led::checkLevel(level);
}

void FlashLed::checkMayLight() const
{
	if (!interlock_.empty())
		reject(Reason::NotReady, "an interlock keeps it dark: {}", interlock_);
	if (const char *reason = forcedDarkReason())
		reject(Reason::Busy, "it cannot be lit now, since {}", reason);
}

void FlashLed::checkMayLightTorch() const
{
	if (!limits().hasTorch)
		reject(
		    Reason::InvalidArgs,
		    R"(it has no torch, and is lit only by shots; if the lamp may stay on, add "torch": true to it in the board file)");
	// Blanking keeps a level for later. Nothing else does, so the request would be lost.
	if (suspendedOrStopping() || !interlock_.empty())
		checkMayLight();
}

void FlashLed::admit(const Shots &shots, const std::string &holder, led::Completion done)
{
	checkMayLight();
	if (busy_ && command_.shots.endless())
		reject(Reason::Busy, "request {} of {} runs without end; call Stop", requestId(),
		       requestOwner_);
	if (busy_)
		reject(Reason::Busy,
		       "request {} has {} of its {} shots to go; wait for Strobed, or call Stop",
		       requestId(),
		       command_.shots.count - (status_.shotsId == requestId() ? status_.shotsOver : 0),
		       command_.shots.count);
	rules().checkAffordable(shots, status_.budget);

	const uint32_t id = requestId() % std::numeric_limits<uint32_t>::max() + 1;
	command_.shots = shots;
	command_.shots.id = id;
	command_.shotsStopped = false;
	busy_ = true;
	requestOwner_ = holder;
	requestEndReason_ = "fault";
	shotLog_.begin(command_.shots);
	commit(std::move(done));
}

void FlashLed::collect()
{
	if (!channel_->take(status_))
		return;

	// A fault ends the torch and its trigger, unless a newer torch request is still pending.
	if (status_.failedTorchRequest == command_.torchRequest)
		endTorchBy("fault");
	// Reply first, so that a client has its request's id before a signal names that id.
	handleStatus(status_.common);

	if (!busy_ || status_.shotsId != requestId())
		return;

	for (; shotsTaken_ < status_.recorded; shotsTaken_++) {
		if (const auto shot = channel_->takeShot())
			shotLog_.add(*shot);
	}
	busy_ = status_.shotsRunning;
	shotLog_.updateTotals(status_.shotsOver, status_.shotsMissed,
	                      busy_ ? nullptr : requestEndReason_);
}

} // namespace ledpulse::flash
