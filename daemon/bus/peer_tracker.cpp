// SPDX-License-Identifier: MIT
#include "daemon/bus/peer_tracker.h"

namespace ledpulse::daemon {

namespace {

constexpr size_t maxWaiting = 1024;

} // namespace

void PeerTracker::track(const std::string &caller, const std::string &key, Request request)
{
	const auto known = callers_.find(caller);
	if (known != callers_.end() && !known->second.owner().empty())
		return request(Outcome::Tracked);
	if (waiting_.size() == maxWaiting)
		return request(Outcome::Unconfirmed);

	callers_.try_emplace(caller, bus_, caller, [this, caller] { update(caller); });
	waiting_.push_back({caller, key, std::move(request)});
}

void PeerTracker::cancel(const std::string &key)
{
	complete(Outcome::Cancelled, [&](const Waiting &each) { return each.key == key; });
}

void PeerTracker::cancel(const std::string &key, const std::string &caller)
{
	complete(Outcome::Cancelled,
	         [&](const Waiting &each) { return each.key == key && each.caller == caller; });
}

void PeerTracker::cancelAll()
{
	complete(Outcome::Cancelled, [](const Waiting &) { return true; });
}

void PeerTracker::update(const std::string &caller)
{
	const bool present = !callers_.at(caller).owner().empty();
	complete(present ? Outcome::Tracked : Outcome::Unconfirmed,
	         [&](const Waiting &each) { return each.caller == caller; });
	if (present)
		return;

	callers_.erase(caller);
	for (const Observer &observer : observers_)
		observer(caller);
}

void PeerTracker::complete(Outcome outcome, const std::function<bool(const Waiting &)> &matches)
{
	// Move the requests out of waiting_ before running them, because a request may call cancel().
	std::list<Waiting> completed;
	for (auto next = waiting_.begin(); next != waiting_.end();) {
		if (const auto each = next++; matches(*each))
			completed.splice(completed.end(), waiting_, each);
	}
	for (const Waiting &each : completed)
		each.request(outcome);
}

} // namespace ledpulse::daemon
