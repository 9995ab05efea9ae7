#include "daemon/bus/peer_tracker.h"

namespace ledpulse::daemon {

namespace {

constexpr size_t maxWaiting = 1024;

} // namespace

void PeerTracker::tie(const std::string &caller, const std::string &subject, Request request)
{
	const auto known = callers_.find(caller);
	if (known != callers_.end() && !known->second.owner().empty())
		return request(Outcome::Tied);
	if (waiting_.size() == maxWaiting)
		return request(Outcome::Unconfirmed);

	callers_.try_emplace(caller, bus_, caller, [this, caller] { update(caller); });
	waiting_.push_back({caller, subject, std::move(request)});
}

void PeerTracker::overtake(const std::string &subject)
{
	if (!waiting_.empty())
		settle(Outcome::Overtaken, [&](const Waiting &each) { return each.subject == subject; });
}

void PeerTracker::overtakeAll()
{
	settle(Outcome::Overtaken, [](const Waiting &) { return true; });
}

void PeerTracker::update(const std::string &caller)
{
	const bool present = !callers_.at(caller).owner().empty();
	settle(present ? Outcome::Tied : Outcome::Unconfirmed,
	       [&](const Waiting &each) { return each.caller == caller; });
	if (present)
		return;

	callers_.erase(caller);
	for (const Observer &observer : observers_)
		observer(caller);
}

void PeerTracker::settle(Outcome outcome, const std::function<bool(const Waiting &)> &applies)
{
	// Set apart first, since a request that acts may overtake others.
	std::list<Waiting> settled;
	for (auto next = waiting_.begin(); next != waiting_.end();) {
		if (const auto each = next++; applies(*each))
			settled.splice(settled.end(), waiting_, each);
	}
	for (const Waiting &each : settled)
		each.request(outcome);
}

} // namespace ledpulse::daemon
