#pragma once

#include <list>

#include "base/timer.h"
#include "channels/status.h"
#include "led/request_error.h"

namespace ledpulse::led {

/// The callers that are waiting for one LED. All are answered, in the order in which they came,
/// and in time: the thread that has the LED may be stuck in a write for as long as a driver likes.
class PendingReplies
{
public:
	/// Past this many, the one who has waited longest is told Busy.
	static constexpr size_t limit = 1024;

	/// \a onOverdue is given a sequence that has had no answer for \a timeout, and must answer it.
	PendingReplies(Timers &timers, std::string ledName, Duration timeout,
	               std::function<void(channels::Sequence)> onOverdue);

	Duration timeout() const { return timeout_; }

	/// An order with an empty \a done is timed all the same.
	void add(channels::Sequence sequence, Completion done);

	/// Those who hold \a sequence or an earlier one get \a refusal, or success, at \a time.
	void answer(channels::Sequence sequence, RawTime time,
	            const std::optional<RequestError> &refusal);

private:
	struct Caller {
		channels::Sequence sequence;
		Completion done;
		Time deadline;
		std::optional<RawTime> answerAt;
		std::optional<RequestError> refusal;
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
	Time reprieveEnd_;
};

} // namespace ledpulse::led
