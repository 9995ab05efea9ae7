#pragma once

#include <list>

#include "base/timer.h"
#include "channels/status.h"
#include "led/request_error.h"

namespace ledpulse::led {

/// The callers that are waiting for one LED. All are answered, in the order in which they came,
/// and in time: the thread that has the LED may be stuck in a write for as long as a driver likes.
class Callers
{
public:
	/// Past this many, the one who has waited longest is told Busy.
	static constexpr size_t limit = 1024;

	/// \a onOverdue is given a ticket that has had no answer for \a patience, and must answer it.
	Callers(Timers &timers, std::string ledName, Duration patience,
	        std::function<void(channels::Ticket)> onOverdue);

	Duration patience() const { return patience_; }

	/// An order with an empty \a done is timed all the same.
	void add(channels::Ticket ticket, Completion done);

	/// Those who hold \a ticket or an earlier one get \a refusal, or success, at \a time.
	void answer(channels::Ticket ticket, RawTime time, const std::optional<Refusal> &refusal);

private:
	struct Caller {
		channels::Ticket ticket;
		Completion done;
		Time deadline;
		std::optional<RawTime> answerAt;
		std::optional<Refusal> refusal;
	};

	const Caller *firstUnanswered() const;
	void answerDue();
	void checkDeadlines();

	Timers &timers_;
	std::string ledName_;
	Duration patience_;
	std::function<void(channels::Ticket)> onOverdue_;
	std::list<Caller> waiting_;
	channels::Ticket newest_ = 0;
	Timer answerTimer_;
	Timer deadlineTimer_;
	Time reprieveEnd_;
};

} // namespace ledpulse::led
