// A flash LED. Its brightness is the torch. On top of that it runs one job of shots at a time,
// which ShotRules must allow.
//
// Whatever route a request takes, it comes in through beforeBaseChange() or admit(), and leaves
// through send(). That tells the guard and the channel alike what is wanted, and until when.

#pragma once

#include <set>

#include "flash/flash_channel.h"
#include "flash/shot_log.h"
#include "flash/shot_rules.h"
#include "led/led.h"

namespace ledpulse::flash {

class FlashLed final : public led::Led
{
public:
	FlashLed(const board::Led &config, Timers &timers, std::unique_ptr<FlashChannel> channel,
	         guard::GuardState &guardState);

	/// A \a timeout of zero is the board's limit.
	void torchOn(Duration timeout, led::Completion done);
	/// Keeps the torch lit for as long as it has a holder.
	void hold(const std::string &holder, led::Completion done);
	void forget(const std::string &holder) override;
	void torchOff(led::Completion done = {});

	bool torchActive() const { return brightness() > 0 && !darkBecause(); }
	/// Why it last ceased to be active, as a word for clients. Empty while it is, and at first.
	const char *torchEndReason() const { return endReason_ ? endReason_ : ""; }

	// A length of zero is the board's limit.

	/// \a done runs once the flash is lit. It may then ask for requestId() and litAt().
	void strobe(Duration length, led::Completion done);
	uint32_t strobeAt(Time start, Duration length, unsigned count, Duration period);
	/// \a done runs once an edge would be seen. It may then ask for requestId().
	void arm(Duration delay, Duration length, unsigned count, led::Completion done);
	/// These two run until they are stopped, or \a holder is forgotten.
	void followTrigger(const std::string &holder, Duration delay, Duration length,
	                   led::Completion done);
	/// Moves the beat, if it is \a holder's that is running.
	uint32_t repeat(const std::string &holder, Time start, Duration length, Duration period);
	void stop(led::Completion done);

	/// Ends and refuses all light for that \a reason, or allows it again if that is empty.
	void setInterlock(std::string reason);
	const std::string &interlock() const { return interlock_; }

	/// Changes whenever shots are called off, even if there are none.
	uint64_t stopCount() const { return stopCount_; }
	uint32_t requestId() const { return command_.shots.id; }
	Time litAt() const { return status_.litAt; }
	bool strobing() const { return status_.lit; }
	/// When a shot of full length is next allowed. Zero if it always has been.
	Time readyAt() const;
	Duration triggerLatency() const { return status_.leastDelay; }

	ShotLog &shotLog() { return shotLog_; }

	bool restless() const override { return animating() || (busy_ && command_.shots.endless()); }
	void handleGuardCut() override;

	const channels::Statistics &statistics() const override { return channel_->statistics(); }

private:
	void send(channels::Sequence sequence, unsigned level, unsigned resets) override;
	void collect() override;
	void giveUp(channels::Sequence sequence) override;
	void beforeBaseChange(bool mayLight) override;
	void checkLevel(unsigned level) const override;
	void endFlash() override;
	void endFlashBy(const char *reason);
	void endTorch() override { endTorchBy("sleep"); }
	void endTorchBy(const char *reason);
	const char *levelReason() const { return trigger() == "none" ? "request" : "trigger"; }
	const char *expiryReason() const { return torchEnd() == torchTimeout_ ? "timeout" : "limit"; }

	const board::FlashLimits &limits() const { return config().flash; }
	ShotRules rules() const { return {config(), timers_.now()}; }
	bool wantsShots() const { return busy_ && !command_.shotsStopped; }
	bool wantsLight() const { return command_.torch.number || wantsShots(); }
	Time torchEnd() const { return std::min(torchLimit_.value_or(never), torchTimeout_); }
	void noticeDarkPhase();
	void checkMayLight() const;
	void checkMayLightTorch() const;
	void admit(const Shots &job, const std::string &holder, led::Completion done);

	std::unique_ptr<FlashChannel> channel_;
	guard::GuardState &guardState_;
	FlashChannel::Command command_;
	FlashChannel::FlashStatus status_;
	std::string interlock_;

	/// Whether the end of the last job has yet to be told.
	bool busy_ = false;
	std::string requestOwner_;
	/// Why it was called off. What the channel ends unasked has met a fault.
	const char *requestEndReason_ = nullptr;
	uint64_t stopCount_ = 0;
	uint64_t shotsTaken_ = 0;
	ShotLog shotLog_{timers_};

	uint64_t torchCount_ = 0;
	/// Null while the torch is active.
	const char *endReason_ = "";
	/// When the board's limit ends the torch, and when the last request does. Empty while off.
	std::optional<Time> torchLimit_;
	Time torchTimeout_ = never;
	/// When a trigger or a fade turns it off, which does not end the trigger.
	Time darkPhaseAt_ = never;
	Timer torchTimer_;
	std::set<std::string> holders_;
};

} // namespace ledpulse::flash
