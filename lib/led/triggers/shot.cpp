// SPDX-License-Identifier: MIT

// The triggers that wait to be fired: oneshot and transient. The kernel fires them on a write to a
// sysfs file. Here a client requests the same trigger again, and the parameters that it leaves out
// keep their values.

#include "led/triggers/trigger.h"

#include <utility>

namespace ledpulse::led {

namespace {

class Oneshot final : public Animation
{
public:
	void configure(const TriggerRequest &request)
	{
		const Parameters &parameters = request.parameters;
		parameters.allowOnly({"delay_on", "delay_off", "invert", "shot"});
		on_ = parameters.milliseconds("delay_on", on_);
		off_ = parameters.milliseconds("delay_off", off_);
		invert_ = parameters.flag("invert", invert_);
		if (on_ + off_ == 0ns)
			on_ = off_ = 500ms;

		// A shot is ignored until the last has had both its delays.
		if (parameters.flag("shot", false) && !blinking(request.now)) {
			restAt_ = request.now + (invert_ ? off_ : on_);
			readyAt_ = request.now + on_ + off_;
		}
	}

	Frame at(Time now, unsigned top) override
	{
		if (now < restAt_)
			return {invert_ ? 0 : top, restAt_};
		return {invert_ ? top : 0, never};
	}

	bool blinking(Time now) const override { return now < readyAt_; }
	unsigned lastLevel(unsigned top) const override { return invert_ ? top : 0; }

private:
	Duration on_ = 100ms;
	Duration off_ = 100ms;
	bool invert_ = false;
	Time restAt_;
	Time readyAt_;
};

class Transient final : public Animation
{
public:
	void configure(const TriggerRequest &request)
	{
		const Parameters &parameters = request.parameters;
		parameters.allowOnly({"activate", "duration", "state"});
		duration_ = parameters.milliseconds("duration", duration_);
		state_ = parameters.flag("state", state_);

		const auto activate = parameters.integer("activate", 0, 1);
		if (activate == 0) {
			endsAt_ = std::min(endsAt_, request.now);
		} else if (activate == 1 && request.now >= endsAt_ && duration_ > 0ns) {
			endsAt_ = request.now + duration_;
			during_ = state_ ? request.maxLevel : 0;
			after_ = state_ ? 0 : request.maxLevel;
		}
	}

	Frame at(Time now, unsigned /*top*/) override
	{
		if (now < endsAt_)
			return {std::exchange(during_, std::nullopt), endsAt_};
		during_.reset();
		return {std::exchange(after_, std::nullopt), never};
	}

	unsigned lastLevel(unsigned /*top*/) const override { return after_.value_or(0); }
	Time darkAt(Time next) const override { return after_.value_or(1) == 0 ? next : never; }

private:
	Duration duration_{};
	bool state_ = false;
	Time endsAt_;
	/// at() returns each of these levels only once, so that a brightness that is set later stays,
	/// as it does in the kernel.
	std::optional<unsigned> during_;
	std::optional<unsigned> after_;
};

/// Configures a copy, so that a bad parameter leaves the running trigger alone.
template <typename Trigger>
std::unique_ptr<Animation> continued(const TriggerRequest &request)
{
	const auto *running = dynamic_cast<const Trigger *>(request.running);
	auto trigger = std::make_unique<Trigger>(running ? *running : Trigger());
	trigger->configure(request);
	return trigger;
}

} // namespace

std::unique_ptr<Animation> makeOneshot(const TriggerRequest &request)
{
	return continued<Oneshot>(request);
}

std::unique_ptr<Animation> makeTransient(const TriggerRequest &request)
{
	return continued<Transient>(request);
}

} // namespace ledpulse::led
