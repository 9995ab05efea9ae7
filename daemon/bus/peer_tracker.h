// SPDX-License-Identifier: MIT

// Some requests, such as Torch.Hold, must end when their caller leaves the bus. Such a request must
// not start until a NameWatch on the caller is in place, or the daemon could miss the disconnect.
// The first one from each caller therefore waits in PeerTracker until the bus confirms that the
// caller is connected, while the event loop carries on. A later request that would have replaced or
// ended the waiting one calls cancel(), so that the two cannot take effect in the wrong order.

#pragma once

#include <list>
#include <map>
#include <vector>

#include "daemon/bus/name_watch.h"

namespace ledpulse::daemon {

class PeerTracker
{
public:
	enum class Outcome : uint8_t { Tracked, Unconfirmed, Cancelled };
	using Request = std::function<void(Outcome)>;
	using Observer = std::function<void(const std::string &caller)>;

	explicit PeerTracker(sd_bus *bus) : bus_(bus) {}

	/// Runs \a request exactly once, and immediately if \a caller is already tracked. \a request
	/// may act only if its outcome is Tracked, and must not throw. \a key identifies it to
	/// cancel().
	void track(const std::string &caller, const std::string &key, Request request);

	/// Completes the waiting requests that have this \a key with the outcome Cancelled.
	void cancel(const std::string &key);
	/// The same, but only for the requests of one \a caller.
	void cancel(const std::string &key, const std::string &caller);
	void cancelAll();

	/// \a observer runs when a caller that was passed to track() has left the bus.
	void observeDisconnects(Observer observer) { observers_.push_back(std::move(observer)); }

private:
	struct Waiting {
		std::string caller;
		std::string key;
		Request request;
	};

	void update(const std::string &caller);
	void complete(Outcome outcome, const std::function<bool(const Waiting &)> &matches);

	sd_bus *bus_;
	std::map<std::string, NameWatch> callers_;
	std::list<Waiting> waiting_;
	std::vector<Observer> observers_;
};

} // namespace ledpulse::daemon
