// SPDX-License-Identifier: MIT
#include "led/led.h"

#include <algorithm>

#include "led/fault_text.h"
#include "led/precedence.h"

namespace ledpulse::led {

namespace {

/// How long a command may take: time for retries, plus twice every delay that the circuit needs.
Duration replyTimeoutOf(const chips::Circuit &circuit)
{
	const chips::Chip &chip = *circuit.chip;
	const chips::Counting &counting = chip.counting;
	const Duration train = counting.wake + counting.latch +
	                       std::ssize(counting.rows) * (counting.low.min + counting.high.min);
	return 115ms +
	       2 * (chip.off + train + circuit.analog.settle + chip.flash.selectSettle +
	            circuit.plain.enableDelay + circuit.plain.disableDelay + 2 * circuit.period);
}

} // namespace

Led::Led(const board::Led &config, Timers &timers, std::optional<Duration> timeout)
    : timers_(timers), config_(config),
      replies_(timers, config.name, timeout.value_or(replyTimeoutOf(config.circuit)),
               [this](channels::Sequence sequence) { handleOverdue(sequence); }),
      base_(config, timers, [this](bool changed) { showFrame(changed); }),
      claims_(timers, [this] { commit(); })
{
}

void Led::start(unsigned level, bool restored, std::optional<unsigned> lastLit)
{
	resets_++;
	restored_ = restored;
	beforeBaseChange(Change::Light);
	// The level and the trigger go in one command, so the level never shows before the first frame.
	base_.start(level, restored, lastLit);
	commit();
}

void Led::setBrightness(unsigned level, Completion done)
{
	checkLevel(level);
	beforeBaseChange(level > 0 ? Change::Light : Change::LessLight);
	if (level == 0)
		stopAllShots();
	base_.set(level);
	commitBase(std::move(done));
}

void Led::setFromKernel(unsigned level)
{
	checkLevel(level);
	beforeBaseChange(level > 0 ? Change::Blink : Change::LessLight);
	base_.setFromKernel(level);
	commitBase();
}

unsigned Led::levelAfter(int steps) const
{
	// A lamp without a torch has no level above 0. Reject a step up, which would otherwise be
	// clamped to 0 and turn the lamp off.
	if (steps > 0)
		checkLevel(1);
	return static_cast<unsigned>(
	    std::clamp<int64_t>(int64_t{base_.target()} + steps, 0, maxBrightness()));
}

void Led::fade(unsigned level, Duration length)
{
	checkLevel(level);
	beforeBaseChange(level > 0 ? Change::Light : Change::LessLight);
	if (level == 0)
		stopAllShots();
	base_.fade(level, length);
	commitBase();
}

void Led::setTrigger(const std::string &name, const board::TriggerParameters &parameters)
{
	std::unique_ptr<Animation> next;
	try {
		next = base_.prepare(name, parameters);
	} catch (const std::invalid_argument &error) {
		reject(RequestError::Reason::InvalidArgs, "{}", error.what());
	}
	// Replacing "none" with "none" changes nothing, so a torch keeps its timeout and its holders.
	if (name != "none" || trigger() != "none")
		beforeBaseChange(name != "none" ? Change::Light : Change::LessLight);
	base_.startTrigger(name, std::move(next));
	commitBase();
}

Claim Led::prepareClaim(const std::string &name, int priority,
                        const board::TriggerParameters &state)
{
	checkNotReserved(name);
	try {
		Claim claim = makeClaim(config_, name, priority, state, timers_.now());
		checkRoomFor(claim);
		claim.serial = ++claimSerial_;
		return claim;
	} catch (const std::invalid_argument &error) {
		reject(RequestError::Reason::InvalidArgs, "claim {}: {}", quote(name), error.what());
	}
}

void Led::claim(Claim claim, Completion done)
{
	checkRoomFor(claim);
	claims_.put(std::move(claim));
	commit(std::move(done));
}

void Led::release(const std::string &name, Completion done)
{
	checkNotReserved(name);
	claims_.endIf([&](const Claim &claim) { return claim.name == name; });
	commit(std::move(done));
}

void Led::releaseHolder(const std::string &holder)
{
	if (claims_.endIf([&](const Claim &claim) { return claim.held && claim.holder == holder; }))
		commit();
}

void Led::claimForGroup(Claim claim)
{
	claim.serial = ++claimSerial_;
	claims_.put(std::move(claim));
	commit();
}

void Led::releaseForGroup(const std::string &name)
{
	if (claims_.endIf([&](const Claim &claim) { return claim.name == name; }))
		commit();
}

void Led::setBlanked(bool blanked, Completion done)
{
	blanked_ = blanked;
	if (blanked)
		stopAllShots();
	commit(std::move(done));
}

void Led::resync(Completion done)
{
	resets_++;
	stopAllShots();
	commit(std::move(done));
}

void Led::suspend(Completion done)
{
	suspended_ = true;
	stopAllShots();
	// Nobody expects a torch to come on again by itself.
	endTorch();
	commit(std::move(done));
}

void Led::resume()
{
	suspended_ = false;
	resync();
}

void Led::shutDown(Completion done)
{
	shuttingDown_ = true;
	stopAllShots();
	endTorch();
	// A retained LED shows its base level, because that is what the next daemon restores.
	claims_.endIf([](const Claim & /*claim*/) { return true; });
	commit(std::move(done));
}

void Led::commit(Completion done)
{
	const Blanking unlessDark = suspendedOrStopping() ? Blanking::Frozen : Blanking::None;
	const Appearance base{base_.level(), base_.resting()};
	const unsigned level =
	    levelShown(base, claims_.live(), forcedDarkReason() ? Blanking::Dark : unlessDark);
	sequence_++;
	litSequence_ = level > 0 ? sequence_ : litSequence_;
	send(sequence_, level, resets_);
	replies_.add(sequence_, std::move(done));
	notify();
}

void Led::commitBase(Completion done)
{
	if (claims_.live().empty())
		return commit(std::move(done));

	notify();
	if (done)
		done(nullptr);
}

void Led::handleStatus(const channels::Status &status)
{
	faultTurnsOff_ = status.fault.kind != channels::Fault::Kind::OffDuty;
	record(std::min(status.level, maxBrightness()), explain(status.fault, config_),
	       status.fault.error == ENODEV);
	answer(status.sequence, fault_, status.settledAt);
}

void Led::record(unsigned actual, std::optional<RequestError> fault, bool deviceGone)
{
	actual_ = actual;
	deviceGone_ = deviceGone;
	fault_ = std::move(fault);
	if (deviceGone_ && !missingReason_.empty())
		fault_ = RequestError(RequestError::Reason::Hardware, config_.name + ": " + missingReason_);
	notify();
}

void Led::answer(channels::Sequence sequence, const std::optional<RequestError> &error, RawTime at)
{
	answeredSequence_ = std::max(answeredSequence_, sequence);
	replies_.answer(sequence, at, error);
}

void Led::handleOverdue(channels::Sequence sequence)
{
	collect();
	if (answeredSequence_ < sequence)
		handleTimeout(sequence);
}

void Led::answerWithoutStatus(channels::Sequence sequence, const std::optional<RequestError> &fault)
{
	faultTurnsOff_ = true;
	if (fault)
		fault_ = fault;
	else
		actual_ = 0;
	notify();
	replies_.answer(sequence, {}, fault);
}

bool Led::failed() const
{
	return fault_ && faultTurnsOff_ && (litSequence_ == sequence_ || !provenDark());
}

bool Led::mayBeWronglyLit() const
{
	return (litSequence_ < sequence_ || failed()) && !provenDark();
}

bool Led::provenDark() const
{
	// A command for light that has no status yet may be stuck in a write that lands later.
	return actual_ == 0 && answeredSequence_ >= litSequence_;
}

void Led::notify() const
{
	for (const auto &observer : observers_)
		observer();
}

const char *Led::forcedDarkReason() const
{
	if (blanked_)
		return "the LED is blanked";
	if (suspended_ && !config_.retainInSuspend)
		return "the system is going to sleep";
	if (shuttingDown_ && !config_.retainAtShutdown)
		return "the daemon is stopping";
	return nullptr;
}

void Led::checkLevel(unsigned level) const
{
	if (level > maxBrightness())
		reject(RequestError::Reason::InvalidArgs, "brightness {} is above the maximum of {}", level,
		       maxBrightness());
}

void Led::checkNotReserved(const std::string &name) const
{
	if (reserved(name))
		reject(RequestError::Reason::InvalidArgs,
		       "claim {}: that name is a group's; set its Asserted, or use another", quote(name));
}

void Led::checkRoomFor(const Claim &claim) const
{
	const auto another = [&](const Claim &live) {
		return live.name != claim.name && !reserved(live.name);
	};
	if (std::ranges::count_if(claims_.live(), another) >= ptrdiff_t{maxClaims})
		reject(RequestError::Reason::Busy,
		       "claim {}: there are {} claims already, which is the limit; release one",
		       quote(claim.name), maxClaims);
}

void Led::showFrame(bool changed)
{
	// A late frame may have skipped a dark phase in which the channel turned the torch off, so a
	// flash needs a new command even if the level is unchanged.
	if (changed || config_.isFlash())
		commitBase();
}

} // namespace ledpulse::led
