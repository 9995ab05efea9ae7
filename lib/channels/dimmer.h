#pragma once

#include "base/mailbox.h"
#include "channels/status.h"
#include "realtime/scheduler.h"

namespace ledpulse::channels {

/// A channel whose one job is to bring a chip to a level.
class Dimmer : public realtime::Job
{
public:
	struct Command {
		Sequence sequence = 0;
		unsigned level = 0;
		/// When this changes, the channel forgets what it knows of the chip.
		unsigned resets = 0;
	};

	// For the owner's thread.

	void post(const Command &order)
	{
		commands_.post(order);
		wake();
	}

	bool take(Status &report) { return statuses_.take(report); }
	const Statistics &statistics() const { return statistics_; }

protected:
	using Job::Job;

	/// Returns whether there was a new order. It may have set mustReset_.
	bool takeCommand() noexcept
	{
		const unsigned resets = command_.resets;
		const bool taken = commands_.take(command_);
		pending_ |= taken;
		mustReset_ |= command_.resets != resets;
		return taken;
	}

	/// Answers the newest order.
	void finish(RawTime settledAt, const Fault &fault = {}) noexcept
	{
		pending_ = false;
		answer(command_, settledAt, fault);
	}

	void answer(const Command &order, RawTime settledAt, const Fault &fault = {}) noexcept
	{
		statistics_.failures += fault ? 1 : 0;
		statuses_.post({order.sequence, settledAt, fault ? 0 : order.level, fault});
		scheduler_.notifyOwner(*this);
	}

	Command command_;
	bool pending_ = false;
	bool mustReset_ = false;
	Statistics statistics_;

private:
	Mailbox<Command> commands_;
	Mailbox<Status> statuses_;
};

} // namespace ledpulse::channels
