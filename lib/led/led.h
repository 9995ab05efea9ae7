// An LED as its clients see it: a base, the claims above that, and the reasons to be dark all the
// same. From these it derives the one level to send, and sees that every caller is answered.
//
// Everything in led/ runs on one thread. A request that is wrong throws a RequestError. One that
// goes wrong at the chip passes the RequestError to its Completion.

#pragma once

#include <set>

#include "led/base_level.h"
#include "led/claims.h"
#include "led/pending_replies.h"

namespace ledpulse::led {

class Led
{
public:
	/// Those of groups come on top, so that a lamp test always works.
	static constexpr size_t maxClaims = 256;

	Led(const Led &) = delete;
	Led &operator=(const Led &) = delete;
	virtual ~Led() = default;

	/// Resets the chip, and starts the base.
	void start(unsigned level, bool restored = false, std::optional<unsigned> lastLit = {});

	// These set the base. While a claim hides that, they are answered at once.

	void setBrightness(unsigned level, Completion done = {});
	/// Shows a level that no person has chosen, such as a blink of one of the kernel's triggers.
	void setFromKernel(unsigned level);
	/// The level that \a steps from the base's target lead to, stopping at the ends.
	unsigned levelAfter(int steps) const;
	void fade(unsigned level, Duration length);
	void setTrigger(const std::string &name, const board::TriggerParameters &parameters);

	/// Checks a claim and gives it its place in the order, but changes nothing that shows.
	Claim prepareClaim(const std::string &name, int priority,
	                   const board::TriggerParameters &state);
	void claim(Claim claim, Completion done = {});
	void release(const std::string &name, Completion done = {});
	/// Ends whatever \a holder keeps alive.
	virtual void forget(const std::string &holder);

	/// Clients may neither claim nor release these \a names, which must outlive all requests.
	void reserveNames(const std::set<std::string> &names) { reserved_ = &names; }
	void claimForGroup(Claim claim);
	void releaseForGroup(const std::string &name);

	void setBlanked(bool blanked, Completion done = {});
	void resync(Completion done = {});

	void suspend(Completion done);
	void resume();
	void shutDown(Completion done);
	/// The guard has driven the lines dark.
	virtual void handleGuardCut() {}
	/// Why an optional LED has no pins, for its fault. Empty once it has them.
	void setAbsence(std::string reason) { absence_ = std::move(reason); }

	const board::Led &config() const { return config_; }
	unsigned maxBrightness() const { return config_.scale.maxLevel(); }
	const BaseLevel &base() const { return base_; }
	const Claims &claims() const { return claims_; }
	/// The base's, whatever shows.
	unsigned brightness() const { return base_.level(); }
	unsigned requestedBrightness() const { return base_.requested(); }
	bool restored() const { return restored_; }
	/// What the chip was last proven to have been sent.
	unsigned actualBrightness() const { return actual_; }
	const std::string &trigger() const { return base_.trigger(); }
	bool animating() const { return base_.animating(); }
	/// Whether it changes by itself, and so may do so too often for each change to be announced.
	virtual bool restless() const { return animating(); }
	bool blanked() const { return blanked_; }
	/// How long a caller may have to wait.
	Duration timeout() const { return replies_.timeout(); }
	/// Why the last request failed, if it did.
	const std::optional<RequestError> &fault() const { return fault_; }
	/// Whether that fault is of a device that no write will reach again.
	bool deviceGone() const { return deviceGone_; }
	virtual const channels::Statistics &statistics() const = 0;

	/// \a observer runs whenever something above may have changed. It must not make requests.
	void observe(std::function<void()> observer) { observers_.push_back(std::move(observer)); }

protected:
	Led(const board::Led &config, Timers &timers, std::optional<Duration> timeout = {});

	/// Passes the level on to the channel.
	virtual void send(channels::Sequence sequence, unsigned level, unsigned resets) = 0;
	/// Takes the channel's report, if there is a new one.
	virtual void collect() {}
	/// Answers \a sequence, which the channel has not answered in time.
	virtual void giveUp(channels::Sequence sequence) = 0;

	/// A client's request is about to replace whatever set the level before. Every such request
	/// passes here, and may still be refused if it \a mayLight the LED.
	virtual void beforeBaseChange(bool /*mayLight*/) {}
	/// Ends any flash, or the torch, with the next order.
	virtual void endFlash() {}
	virtual void endTorch() {}

	/// Sets the level as a client would, and ends any trigger or fade.
	void replaceLevel(unsigned level) { base_.replace(level); }
	/// As replaceLevel(0), and it counts as a client's choice.
	void chooseOff() { base_.set(0); }
	/// Sends a new order, whose answer goes to \a done.
	void commit(Completion done = {});
	/// The same after a change of the base, unless that is hidden.
	void commitBase(Completion done = {});
	virtual void checkLevel(unsigned level) const;

	void absorb(const channels::Status &report);
	/// The two halves of that: what is known of the chip, and what callers are told.
	void record(unsigned actual, std::optional<RequestError> fault, bool deviceGone);
	void answer(channels::Sequence sequence, const std::optional<RequestError> &refusal,
	            RawTime at = {});
	/// Answers for the channel. With no \a fault, the LED is known to be dark.
	void settle(channels::Sequence sequence, const std::optional<RequestError> &fault);
	void notify() const;

	channels::Sequence newestSequence() const { return sequence_; }
	bool started() const { return sequence_ > 0; }
	bool leaving() const { return suspended_ || shuttingDown_; }

	/// Why the LED is dark whatever its level; null if it is not.
	const char *darkBecause() const;

	template <typename... Args>
	[[noreturn]] void refuse(RequestError::Reason reason, fmt::format_string<Args...> format,
	                         Args &&...args) const
	{
		led::refuse(config_.name, reason, format, std::forward<Args>(args)...);
	}

	Timers &timers_;

private:
	void checkNotReserved(const std::string &name) const;
	bool reserved(const std::string &name) const { return reserved_ && reserved_->contains(name); }
	void checkRoomFor(const Claim &claim) const;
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
	channels::Sequence reported_ = 0;
	unsigned resets_ = 0;
	bool deviceGone_ = false;
	std::string absence_;
	std::optional<RequestError> fault_;
};

} // namespace ledpulse::led
