// SPDX-License-Identifier: MIT
#pragma once

#include "base/mailbox.h"
#include "channels/status.h"
#include "realtime/scheduler.h"

namespace ledpulse::channels {

/// The base of the channels that bring a chip to a brightness level.
class Dimmer : public realtime::Job
{
public:
	struct Command {
		Sequence sequence = 0;
		unsigned level = 0;
		/// When this counter changes, the channel treats the chip's state as unknown.
		unsigned resets = 0;
	};

	// For the owner's thread.

	void post(const Command &command)
	{
		commands_.post(command);
		wake();
	}

	bool take(Status &status) { return statuses_.take(status); }
	const Statistics &statistics() const { return statistics_; }

protected:
	using Job::Job;

	/// Returns whether there was a new command. Sets mustReset_ if the command asks for a reset.
	bool takeCommand() noexcept
	{
		const unsigned resets = command_.resets;
		const bool taken = commands_.take(command_);
		pending_ |= taken;
		mustReset_ |= command_.resets != resets;
		return taken;
	}

	/// Completes the newest command, and posts its status.
	void finish(RawTime settledAt, const Fault &fault = {}) noexcept
	{
		pending_ = false;
		postStatus(command_, settledAt, fault);
	}

	void postStatus(const Command &command, RawTime settledAt, const Fault &fault = {}) noexcept
	{
		statistics_.failures += fault ? 1 : 0;
		statuses_.post({command.sequence, settledAt, fault ? 0 : command.level, fault});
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
