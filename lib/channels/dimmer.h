// SPDX-License-Identifier: MIT

// A Dimmer is a channel that brings a chip to a brightness level.
//
// When a command fails, the LED must end up dark, because its level is unknown. The subclass tries
// to turn it off at once. If that fails too, it calls retryOff() at offRetryAt(), again and again,
// until a write works, the device is gone, or a new command arrives. Until then the status keeps
// the last proven level, so that a lit LED is never reported as dark.

#pragma once

#include "base/mailbox.h"
#include "channels/off_retry.h"
#include "channels/status.h"
#include "realtime/scheduler.h"

namespace ledpulse::channels {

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
	/// The result of trying to turn the LED off.
	struct OffResult {
		/// 0 or an errno, which is ENODEV only if every write that failed said so.
		int error = 0;
		/// When the chip will have shut down.
		RawTime darkAt;
	};

	using Job::Job;

	/// Writes 0 to every output.
	virtual OffResult turnOff() noexcept = 0;

	/// Returns whether there was a new command. Sets mustReset_ if the command asks for a reset.
	bool takeCommand() noexcept;
	/// Posts that the chip has the level of \a command. A \a warning does not change that.
	void postLevel(const Command &command, RawTime settledAt, const Fault &warning = {}) noexcept;
	/// Completes the newest command.
	void finishCommand(RawTime settledAt) noexcept;
	/// Turns the LED off, and completes the newest command with \a fault.
	void failCommand(const Fault &fault) noexcept;

	/// Call this when a write that may light the LED has worked. One that has failed is taken not
	/// to have lit it, although the LED is turned off all the same.
	void noteRaised() noexcept { level_ = level_ ? level_ : Status::unknownLevel; }
	/// This is `never` unless the LED has yet to be turned off after a fault.
	Time offRetryAt() const noexcept { return offRetryAt_; }
	void retryOff() noexcept;

	Command command_;
	bool pending_ = false;
	bool mustReset_ = false;
	/// The last proven level.
	unsigned level_ = 0;
	Statistics statistics_;

private:
	OffResult attemptOff() noexcept;
	void publish(Sequence sequence, RawTime settledAt, const Fault &fault) noexcept;

	Mailbox<Command> commands_;
	Mailbox<Status> statuses_;
	OffRetry offRetry_;
	Time offRetryAt_ = never;
	Fault fault_;
};

} // namespace ledpulse::channels
