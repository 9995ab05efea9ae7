// SPDX-License-Identifier: MIT

// An LED as its clients see it. It has a base level, claims that hide the base level, and states
// that keep it dark regardless (blanked, suspended, shutting down). After each change, commit()
// derives one level from these and sends it to the channel as a command with a new sequence number.
// The caller gets its reply when the channel's status reaches that number, or at a timeout.
//
// Everything in led/ runs on the main thread. An invalid request throws a RequestError. A request
// that fails at the chip passes the RequestError to its Completion.

#pragma once

#include <set>

#include "led/base_level.h"
#include "led/claims.h"
#include "led/pending_replies.h"

namespace ledpulse::led {

class Led
{
public:
	/// The claims of groups do not count towards this limit, so that a lamp test always works.
	static constexpr size_t maxClaims = 256;

	Led(const Led &) = delete;
	Led &operator=(const Led &) = delete;
	virtual ~Led() = default;

	/// Resets the chip, and starts the base.
	void start(unsigned level, bool restored = false, std::optional<unsigned> lastLit = {});

	// These functions set the base level. While a claim hides it, they reply at once.

	void setBrightness(unsigned level, Completion done = {});
	/// Shows a level that no person has chosen, such as a blink of one of the kernel's triggers.
	void setFromKernel(unsigned level);
	/// The level that lies \a steps from BaseLevel::target(), clamped to the LED's range.
	unsigned levelAfter(int steps) const;
	void fade(unsigned level, Duration length);
	void setTrigger(const std::string &name, const board::TriggerParameters &parameters);

	/// Checks a claim and gives it a serial number. Nothing shows until it is passed to claim().
	Claim prepareClaim(const std::string &name, int priority,
	                   const board::TriggerParameters &state);
	void claim(Claim claim, Completion done = {});
	void release(const std::string &name, Completion done = {});
	/// Ends everything that \a holder holds, because that client has left the bus.
	virtual void releaseHolder(const std::string &holder);

	/// Clients may neither claim nor release these \a names, which must outlive all requests.
	void reserveNames(const std::set<std::string> &names) { reserved_ = &names; }
	void claimForGroup(Claim claim);
	void releaseForGroup(const std::string &name);

	void setBlanked(bool blanked, Completion done = {});
	void resync(Completion done = {});

	void suspend(Completion done);
	void resume();
	void shutDown(Completion done);
	/// Called after the guard has forced the LED's lines low.
	virtual void handleGuardCut() {}
	/// Sets the fault text for an optional LED whose chip is missing. Empty once the chip is there.
	void setMissingReason(std::string reason) { missingReason_ = std::move(reason); }

	const board::Led &config() const { return config_; }
	unsigned maxBrightness() const { return config_.scale.maxLevel(); }
	const BaseLevel &base() const { return base_; }
	const Claims &claims() const { return claims_; }
	/// The base level, even while a claim or blanking hides it.
	unsigned brightness() const { return base_.level(); }
	unsigned requestedBrightness() const { return base_.requested(); }
	bool restored() const { return restored_; }
	/// The level that the channel last confirmed.
	unsigned actualBrightness() const { return actual_; }
	/// Whether a fault keeps the LED from showing the level that it was last sent.
	bool failed() const;
	/// Whether the LED should be dark, and that has not been proven.
	bool mayBeWronglyLit() const;
	const std::string &trigger() const { return base_.trigger(); }
	bool animating() const { return base_.animating(); }
	/// Whether the LED changes by itself, perhaps too often to signal every change on the bus.
	virtual bool changesByItself() const { return animating(); }
	bool blanked() const { return blanked_; }
	/// How long a caller may have to wait.
	Duration timeout() const { return replies_.timeout(); }
	/// Why the last request failed, if it did.
	const std::optional<RequestError> &fault() const { return fault_; }
	/// Whether fault() is that of a device which has been removed.
	bool deviceGone() const { return deviceGone_; }
	virtual const channels::Statistics &statistics() const = 0;

	/// \a observer runs whenever a getter's value may have changed. It must not make requests.
	void observe(std::function<void()> observer) { observers_.push_back(std::move(observer)); }

protected:
	Led(const board::Led &config, Timers &timers, std::optional<Duration> timeout = {});

	/// Passes the level on to the channel.
	virtual void send(channels::Sequence sequence, unsigned level, unsigned resets) = 0;
	/// Reads the channel's status, if there is a new one.
	virtual void collect() {}
	/// Must reply to \a sequence, which the channel has not answered in time.
	virtual void handleTimeout(channels::Sequence sequence) = 0;

	/// What a change of the base level may lead to. A blink is one of a kernel trigger.
	enum class Change : uint8_t { LessLight, Light, Blink };
	/// Called before every change of the base level. An override may reject any but LessLight.
	virtual void beforeBaseChange(Change /*change*/) {}
	/// These make the next command end any shots, or the torch.
	virtual void stopAllShots() {}
	virtual void endTorch() {}

	/// Sets the level as a client would, and ends any trigger or fade.
	void replaceLevel(unsigned level) { base_.replace(level); }
	/// As replaceLevel(0), but it also counts in BaseLevel::requestCount().
	void requestOff() { base_.set(0); }
	/// Sends a new command to the channel. \a done gets the reply.
	void commit(Completion done = {});
	/// As commit(), after a change of the base level. While a claim hides that, it replies at once.
	void commitBase(Completion done = {});
	virtual void checkLevel(unsigned level) const;

	void handleStatus(const channels::Status &status);
	/// handleStatus() has two halves: record() stores the chip's state, and answer() replies.
	void record(unsigned actual, std::optional<RequestError> fault, bool deviceGone);
	void answer(channels::Sequence sequence, const std::optional<RequestError> &error,
	            RawTime at = {});
	/// Replies without a status from the channel. An empty \a fault means that the LED is dark.
	void answerWithoutStatus(channels::Sequence sequence, const std::optional<RequestError> &fault);
	void notify() const;

	channels::Sequence newestSequence() const { return sequence_; }
	bool started() const { return sequence_ > 0; }
	bool suspendedOrStopping() const { return suspended_ || shuttingDown_; }

	/// Why the LED is forced dark whatever its level, or null if it is not.
	const char *forcedDarkReason() const;

	template <typename... Args>
	[[noreturn]] void reject(RequestError::Reason reason, fmt::format_string<Args...> format,
	                         Args &&...args) const
	{
		led::reject(config_.name, reason, format, std::forward<Args>(args)...);
	}

	Timers &timers_;

private:
	void checkNotReserved(const std::string &name) const;
	bool reserved(const std::string &name) const { return reserved_ && reserved_->contains(name); }
	void checkRoomFor(const Claim &claim) const;
	bool provenDark() const;
	void handleOverdue(channels::Sequence sequence);
	void showFrame(bool changed);

	const board::Led &config_;
	PendingReplies replies_;
	BaseLevel base_;
	Claims claims_;
	std::vector<std::function<void()>> observers_;

	const std::set<std::string> *reserved_ = nullptr;
	uint64_t claimSerial_ = 0;
	bool restored_ = false;
	unsigned actual_ = 0;

	bool blanked_ = false;
	bool suspended_ = false;
	bool shuttingDown_ = false;

	channels::Sequence sequence_ = 0;
	channels::Sequence answeredSequence_ = 0;
	/// The newest command whose level was above 0.
	channels::Sequence litSequence_ = 0;
	/// This is false if fault_ only warns, while the LED keeps its level.
	bool faultTurnsOff_ = true;
	unsigned resets_ = 0;
	bool deviceGone_ = false;
	std::string missingReason_;
	std::optional<RequestError> fault_;
};

} // namespace ledpulse::led
