// SPDX-License-Identifier: MIT

// A flash LED on the main thread. Its brightness is the torch. Besides the torch, it runs one
// request for shots at a time, which ShotRules must allow.
//
// Every request for light is checked in beforeBaseChange() (the torch) or admit() (shots), and
// leaves through send(). send() gives the wanted light and its deadline to both GuardState and the
// channel, so the guard can end a light even if the real-time thread is stuck.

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
	void torchOn(Duration timeout, led::Completion done, const std::string &caller = {});
	/// Keeps the torch lit for as long as it has a holder.
	void hold(const std::string &holder, led::Completion done);
	void releaseHolder(const std::string &holder) override;
	/// Ends the hold of \a caller, or its torchOn() if nothing has replaced that.
	void releaseTorch(const std::string &caller, led::Completion done);
	void torchOff(led::Completion done = {});

	bool torchActive() const { return brightness() > 0 && !forcedDarkReason(); }
	/// Why the torch last ended, as a word for clients. Empty while it is active, and at first.
	const char *torchEndReason() const { return endReason_ ? endReason_ : ""; }

	// A length of zero is the board's limit. The \a caller may cancel() its request without the id.

	/// \a done runs once the flash is lit. It may then ask for requestId() and litAt().
	void strobe(Duration length, led::Completion done, const std::string &caller = {});
	uint32_t strobeAt(Time start, Duration length, unsigned count, Duration period,
	                  const std::string &caller = {});
	/// \a done runs once an edge would be seen. It may then ask for requestId().
	void arm(Duration delay, Duration length, unsigned count, led::Completion done,
	         const std::string &caller = {});
	/// followTrigger() and repeat() run until stop(), or until \a holder leaves.
	void followTrigger(const std::string &holder, Duration delay, Duration length,
	                   led::Completion done);
	/// If \a holder already has a repeat() running, this changes its schedule.
	uint32_t repeat(const std::string &holder, Time start, Duration length, Duration period);
	/// Changes the schedule of the repeat() with that \a id. It never starts a new one.
	void move(const std::string &caller, uint32_t id, Time start, Duration length, Duration period);
	/// Ends the request with that \a id and no other. An \a id of 0 means the request of \a caller.
	void cancel(const std::string &caller, uint32_t id, led::Completion done);
	void stop(led::Completion done);

	/// Ends all light and rejects requests for it, giving \a reason. An empty \a reason clears
	/// that.
	void setInterlock(std::string reason);
	const std::string &interlock() const { return interlock_; }

	/// Counts the times that shots were stopped, even when none were running.
	uint64_t stopCount() const { return stopCount_; }
	uint32_t requestId() const { return command_.shots.id; }
	/// When the newest request last lit the flash, or zero if it has not.
	Time litAt() const { return status_.shotsId == requestId() ? status_.litAt : Time(); }
	bool strobing() const { return status_.lit; }
	/// When a shot of full length is next allowed. Zero if it always has been.
	Time readyAt() const;
	Duration triggerLatency() const { return status_.leastDelay; }

	ShotLog &shotLog() { return shotLog_; }

	bool changesByItself() const override
	{
		return animating() || (busy_ && command_.shots.endless());
	}
	void handleGuardCut() override;

	const channels::Statistics &statistics() const override { return channel_->statistics(); }

private:
	void send(channels::Sequence sequence, unsigned level, unsigned resets) override;
	void collect() override;
	void handleTimeout(channels::Sequence sequence) override;
	void beforeBaseChange(Change change) override;
	void checkLevel(unsigned level) const override;
	void stopAllShots() override;
	/// stopAllShotsBy() also counts in stopCount(), and so ends requests that have yet to be
	/// admitted.
	void stopAllShotsBy(const char *reason);
	void stopRunningShots(const char *reason);
	void endTorch() override { endTorchBy("sleep"); }
	void endTorchBy(const char *reason);
	const char *levelReason() const { return trigger() == "none" ? "request" : "trigger"; }
	const char *expiryReason() const { return torchEnd() == torchTimeout_ ? "timeout" : "limit"; }

	const board::FlashLimits &limits() const { return config().flash; }
	ShotRules rules() const { return {config(), timers_.now()}; }
	bool wantsShots() const { return busy_ && !command_.shotsStopped; }
	bool repeating() const;
	/// As commit(), for a command in which a client only ends its own light.
	void commitOwnEnd(led::Completion done);
	bool dropHold(const std::string &holder);
	bool wantsLight() const { return command_.torch.number || wantsShots(); }
	Time torchEnd() const { return std::min(torchLimit_.value_or(never), torchTimeout_); }
	void noticeDarkPhase();
	void forgetTorchRequest();
	void checkMayLight() const;
	void checkMayLightTorch() const;
	void admit(const Shots &shots, const std::string &holder, led::Completion done);

	std::unique_ptr<FlashChannel> channel_;
	guard::GuardState &guardState_;
	FlashChannel::Command command_;
	FlashChannel::FlashStatus status_;
	/// The newest command that did not come from commitOwnEnd().
	channels::Sequence lastOtherCommand_ = 0;
	std::string interlock_;

	/// True from admit() until the channel's status says that the shots have ended.
	bool busy_ = false;
	std::string requestOwner_;
	uint32_t lastId_;
	/// Why the shots were stopped. It starts as "fault", for shots that the channel ends by itself.
	const char *requestEndReason_ = nullptr;
	uint64_t stopCount_ = 0;
	uint64_t shotsTaken_ = 0;
	ShotLog shotLog_{timers_};

	uint64_t torchCount_ = 0;
	/// Null while the torch is active.
	const char *endReason_ = "";
	/// When the board's limit ends the torch (empty while off), and when the request's timeout
	/// does.
	std::optional<Time> torchLimit_;
	Time torchTimeout_ = never;
	/// When a trigger or a fade next turns the torch off. The trigger keeps running after that.
	Time darkPhaseAt_ = never;
	Timer torchTimer_;
	std::set<std::string> holders_;
	/// The caller of the torchOn() that is in force. Unlike a holder, it may leave the bus.
	std::string torchOwner_;
};

} // namespace ledpulse::flash
