// SPDX-License-Identifier: MIT
#pragma once

#include <list>

#include "base/timer.h"
#include "channels/status.h"
#include "led/request_error.h"

namespace ledpulse::led {

/// The callers that wait for a reply from one LED. Each gets its reply in order of arrival and
/// within a timeout, because the channel's thread may be stuck in a write indefinitely.
class PendingReplies
{
public:
	/// When more callers than this are waiting, the oldest gets the error Busy.
	static constexpr size_t limit = 1024;

	/// \a onOverdue gets a sequence number that has timed out, and must call answer() for it.
	PendingReplies(Timers &timers, std::string ledName, Duration timeout,
	               std::function<void(channels::Sequence)> onOverdue);

	Duration timeout() const { return timeout_; }

	/// A command with an empty \a done can time out too.
	void add(channels::Sequence sequence, Completion done);

	/// Replies at \a time, with \a error or success, to the callers up to and including
	/// \a sequence.
	void answer(channels::Sequence sequence, RawTime time,
	            const std::optional<RequestError> &error);

private:
	struct Caller {
		channels::Sequence sequence;
		Completion done;
		Time deadline;
		std::optional<RawTime> answerAt;
		std::optional<RequestError> error;
	};

	const Caller *firstUnanswered() const;
	void answerDue();
	void checkDeadlines();

	Timers &timers_;
	std::string ledName_;
	Duration timeout_;
	std::function<void(channels::Sequence)> onOverdue_;
	std::list<Caller> waiting_;
	channels::Sequence newest_ = 0;
	Timer answerTimer_;
	Timer deadlineTimer_;
	Time graceEnd_;
};

} // namespace ledpulse::led
