// SPDX-License-Identifier: MIT
#include "led/pending_replies.h"

#include <algorithm>

namespace ledpulse::led {

namespace {

/// A deadline timer that runs more than usualLateness late means that the whole daemon was frozen.
/// The channel's thread then gets gracePeriod to catch up before any request times out.
constexpr Duration gracePeriod = 20ms;
constexpr Duration usualLateness = 2ms;

} // namespace

PendingReplies::PendingReplies(Timers &timers, std::string ledName, Duration timeout,
                               std::function<void(channels::Sequence)> onOverdue)
    : timers_(timers), ledName_(std::move(ledName)), timeout_(timeout),
      onOverdue_(std::move(onOverdue)), answerTimer_(timers, [this] { answerDue(); }),
      deadlineTimer_(timers, [this] { checkDeadlines(); })
{
}

void PendingReplies::add(channels::Sequence sequence, Completion done)
{
	newest_ = sequence;
	if (!done && firstUnanswered())
		return;

	waiting_.push_back({sequence, std::move(done), timers_.now() + timeout_, {}, {}});
	// The timer is not stopped after a reply. checkDeadlines() restarts it for the next deadline.
	if (!deadlineTimer_.running())
		deadlineTimer_.start(waiting_.back().deadline);

	if (waiting_.size() > limit) {
		const Caller oldest = std::move(waiting_.front());
		waiting_.pop_front();
		const RequestError busy(
		    RequestError::Reason::Busy,
		    fmt::format(
		        "{}: {} newer requests came before the chip had this one; the newest will be applied",
		        ledName_, limit));
		if (oldest.done)
			oldest.done(&busy);
	}
}

void PendingReplies::answer(channels::Sequence sequence, RawTime time,
                            const std::optional<RequestError> &error)
{
	std::erase_if(waiting_, [&](const Caller &caller) {
		return !caller.done && caller.sequence <= sequence;
	});
	for (Caller &caller : waiting_) {
		if (caller.sequence <= sequence && !caller.answerAt) {
			caller.answerAt = time;
			caller.error = error;
		}
	}
	if (sequence < newest_)
		add(newest_, {});
	answerDue();
}

const PendingReplies::Caller *PendingReplies::firstUnanswered() const
{
	const auto found = std::ranges::find(waiting_, std::optional<RawTime>(), &Caller::answerAt);
	return found == waiting_.end() ? nullptr : &*found;
}

void PendingReplies::answerDue()
{
	Clock &clock = timers_.clock();
	const auto next = [&] { return waiting_.empty() ? std::nullopt : waiting_.front().answerAt; };

	for (auto time = next(); time && *time <= clock.raw(); time = next()) {
		const Caller caller = std::move(waiting_.front());
		waiting_.pop_front();
		caller.done(caller.error ? &*caller.error : nullptr);
	}
	const auto time = next();
	answerTimer_.start(time ? clock.fromRaw(*time) : never);
}

void PendingReplies::checkDeadlines()
{
	const Caller *caller = firstUnanswered();
	if (!caller)
		return;

	const Time now = timers_.now();
	if (now > caller->deadline + usualLateness && graceEnd_ < caller->deadline)
		graceEnd_ = now + gracePeriod;

	while (caller && std::max(caller->deadline, graceEnd_) <= now) {
		onOverdue_(caller->sequence);
		caller = firstUnanswered();
	}
	deadlineTimer_.start(caller ? std::max(caller->deadline, graceEnd_) : never);
}

} // namespace ledpulse::led
