// SPDX-License-Identifier: MIT
#include "flash/flash_led.h"

#include <limits>
#include <utility>

#include "led/fault_text.h"

namespace ledpulse::flash {

using Reason = led::RequestError::Reason;

namespace {

/// Returns a number that differs from run to run, so that an id from an earlier daemon ends
/// nothing. The clock's nanoseconds serve, because the kernel's random numbers can block early in a
/// boot.
uint32_t randomId(Time now)
{
	return static_cast<uint32_t>(toNs(now) % 999'999'937);
}

} // namespace

FlashLed::FlashLed(const board::Led &config, Timers &timers, std::unique_ptr<FlashChannel> channel,
                   guard::GuardState &guardState)
    : Led(config, timers), channel_(std::move(channel)), guardState_(guardState),
      lastId_(randomId(timers.now())), torchTimer_(timers, [this] { commit(); })
{
	channel_->take(status_);
	channel_->onStatus([this] { collect(); });
}

void FlashLed::torchOn(Duration timeout, led::Completion done, const std::string &caller)
{
	if (timeout > limits().torchMaxTimeout)
		reject(Reason::InvalidArgs, "a torch time-out of {} ms is above the limit of {} ms",
		       timeout / 1ms, limits().torchMaxTimeout / 1ms);
	checkMayLight();

	beforeBaseChange(Change::Light);
	replaceLevel(1);
	torchTimeout_ = timeout > 0ns ? timers_.now() + timeout : never;
	torchOwner_ = caller;
	commit(std::move(done));
}

void FlashLed::hold(const std::string &holder, led::Completion done)
{
	checkMayLight();

	auto others = timers_.now() < torchEnd() ? holders_ : std::set<std::string>();
	beforeBaseChange(Change::Light);
	holders_ = std::move(others);
	holders_.insert(holder);
	replaceLevel(1);
	commit(std::move(done));
}

/// Returns true if that was the last hold, and has ended the torch.
bool FlashLed::dropHold(const std::string &holder)
{
	if (!holders_.erase(holder) || !holders_.empty())
		return false;
	endTorchBy("released");
	return true;
}

void FlashLed::releaseHolder(const std::string &holder)
{
	if (dropHold(holder))
		commitOwnEnd({});
	if (wantsShots() && command_.shots.endless() && holder == requestOwner_) {
		stopRunningShots("released");
		commitOwnEnd({});
	}
}

void FlashLed::releaseTorch(const std::string &caller, led::Completion done)
{
	const bool owner = !caller.empty() && caller == torchOwner_;
	if (owner)
		endTorchBy("released");
	if (owner || dropHold(caller))
		commitOwnEnd(std::move(done));
	else if (done)
		done(nullptr);
}

void FlashLed::commitOwnEnd(led::Completion done)
{
	const channels::Sequence before = lastOtherCommand_;
	commit(std::move(done));
	lastOtherCommand_ = before;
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
	forgetTorchRequest();
	replaceLevel(0);
	torchLimit_.reset();
	torchTimer_.stop();
}

void FlashLed::beforeBaseChange(Change change)
{
	if (change == Change::LessLight) {
		// A request for less light must never give more. During a fade to 0, the torch therefore
		// keeps its holders, and still ends no later than it would have.
		torchTimeout_ = std::min(torchTimeout_, darkPhaseAt_);
		return;
	}

	// Led::start() has no caller to reject, so send() keeps the torch dark instead.
	if (started())
		checkMayLightTorch();
	// The channel may have ended the torch just before torchTimer_ has run.
	if (timers_.now() >= torchEnd())
		torchLimit_.reset();
	forgetTorchRequest();

	// A newer number outranks a fault that the channel has yet to report. A client's request may do
	// that. A blink may not, or its trigger would survive the fault.
	if (change == Change::Light || command_.torchRequest == status_.failedTorchRequest)
		command_.torchRequest++;
}

void FlashLed::forgetTorchRequest()
{
	torchTimeout_ = never;
	holders_.clear();
	torchOwner_.clear();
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
		forgetTorchRequest();
	} else if (!torchLimit_) {
		const Duration limit = limits().torchMaxTimeout;
		torchLimit_ = limit == forever ? never : timers_.now() + limit;
		torchCount_++;
	}
	darkPhaseAt_ = brightness() > 0 ? base().darkAt() : never;

	command_.sequence = lastOtherCommand_ = sequence;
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
	// A client that only ends its own light must not cost other clients theirs.
	const bool onlyOwnEnds = status_.common.sequence >= lastOtherCommand_;
	if ((!wantsLight() || onlyOwnEnds) && guardState_.dark())
		return answerWithoutStatus(sequence, std::nullopt);
	if (onlyOwnEnds)
		return answerWithoutStatus(
		    sequence, led::explainTimeout(*channel_, config(), "the light will end once it can"));

	// A caller who got an error must not get the light later, so everything pending is cancelled.
	const led::RequestError error =
	    led::explainTimeout(*channel_, config(), "the torch and the shots are called off");
	if (wantsLight()) {
		sequence = newestSequence();
		stopAllShotsBy("fault");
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

void FlashLed::strobe(Duration length, led::Completion done, const std::string &caller)
{
	admit(rules().strobe(length), caller,
	      [this, done = std::move(done)](const led::RequestError *error) {
		      if (!done)
			      return;
		      if (error || litAt() != Time())
			      return done(error);
		      // ledpulsectl and the Python module recognise this error by its words.
		      const led::RequestError stopped(
		          Reason::Busy, config().name + ": the strobe was stopped before it was lit");
		      done(&stopped);
	      });
}

uint32_t FlashLed::strobeAt(Time start, Duration length, unsigned count, Duration period,
                            const std::string &caller)
{
	admit(rules().strobeAt(start, length, count, period), caller, {});
	return requestId();
}

void FlashLed::arm(Duration delay, Duration length, unsigned count, led::Completion done,
                   const std::string &caller)
{
	admit(rules().arm(delay, length, count), caller, std::move(done));
}

void FlashLed::followTrigger(const std::string &holder, Duration delay, Duration length,
                             led::Completion done)
{
	admit(rules().follow(delay, length), holder, std::move(done));
}

bool FlashLed::repeating() const
{
	return wantsShots() && command_.shots.endless() &&
	       command_.shots.start == Shots::Start::Periodic;
}

uint32_t FlashLed::repeat(const std::string &holder, Time start, Duration length, Duration period)
{
	if (repeating() && holder == requestOwner_)
		move(holder, requestId(), start, length, period);
	else
		admit(rules().repeat(start, length, period), holder, {});
	return requestId();
}

void FlashLed::move(const std::string &caller, uint32_t id, Time start, Duration length,
                    Duration period)
{
	if (!wantsShots() || id != requestId())
		reject(Reason::Ended, "request {} is over", id);
	if (!repeating())
		reject(Reason::InvalidArgs, "request {} is no Repeat, so it cannot be moved", id);
	if (caller != requestOwner_)
		reject(Reason::InvalidArgs, "request {} belongs to {}, who alone may move it", id,
		       requestOwner_);

	PeriodicSchedule schedule = command_.shots.schedule;
	if (status_.shotsId == id)
		schedule.dropUpTo(status_.passed);
	command_.shots.schedule = rules().repeat(start, length, period, schedule).schedule;
	commit();
}

void FlashLed::cancel(const std::string &caller, uint32_t id, led::Completion done)
{
	if (busy_ && (id ? id == requestId() : caller == requestOwner_)) {
		stopRunningShots("request");
		commitOwnEnd(std::move(done));
	} else if (done) {
		done(nullptr);
	}
}

void FlashLed::stop(led::Completion done)
{
	stopAllShots();
	commit(std::move(done));
}

Time FlashLed::readyAt() const
{
	return std::max(Time(),
	                status_.budget.earliestStart(limits().maxTimeout, 1, {}).value_or(Time()));
}

void FlashLed::stopAllShots()
{
	if (suspendedOrStopping())
		stopAllShotsBy("sleep");
	else
		stopAllShotsBy(blanked() ? "blanked" : "request");
}

void FlashLed::stopAllShotsBy(const char *reason)
{
	stopCount_++;
	stopRunningShots(reason);
}

void FlashLed::stopRunningShots(const char *reason)
{
	if (!std::exchange(command_.shotsStopped, true))
		requestEndReason_ = reason;
}

void FlashLed::setInterlock(std::string reason)
{
	const bool trips = interlock_.empty() && !reason.empty();
	interlock_ = std::move(reason);
	if (!trips || !started())
		return notify();

	stopAllShotsBy("interlock");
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

	lastId_ = lastId_ % std::numeric_limits<uint32_t>::max() + 1;
	command_.shots = shots;
	command_.shots.id = lastId_;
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
