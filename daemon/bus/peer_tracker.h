// A request that is to end when its caller leaves the bus must not begin before the daemon is
// sure to hear of that. The first one from each caller therefore waits here for the bus's word,
// while the loop goes on. Whatever would have replaced or ended it meanwhile calls overtake(), so
// that it cannot take effect out of turn.

#pragma once

#include <list>
#include <map>
#include <vector>

#include "daemon/bus/name_watch.h"

namespace ledpulse::daemon {

class PeerTracker
{
public:
	enum class Outcome : uint8_t { Tied, Unconfirmed, Overtaken };
	using Request = std::function<void(Outcome)>;
	using Observer = std::function<void(const std::string &caller)>;

	explicit PeerTracker(sd_bus *bus) : bus_(bus) {}

	/// Runs \a request once: at once if \a caller is known already. It may act only if it is Tied,
	/// and must not throw. \a subject is any name for what it acts on.
	void tie(const std::string &caller, const std::string &subject, Request request);

	/// PriorityArbiter away the requests that are waiting to act on \a subject.
	void overtake(const std::string &subject);
	void overtakeAll();

	/// \a observer runs for each caller that was ever tied, when it has left.
	void observeLeaving(Observer observer) { observers_.push_back(std::move(observer)); }

private:
	struct Waiting {
		std::string caller;
		std::string subject;
		Request request;
	};

	void update(const std::string &caller);
	void settle(Outcome outcome, const std::function<bool(const Waiting &)> &applies);

	sd_bus *bus_;
	std::map<std::string, NameWatch> callers_;
	std::list<Waiting> waiting_;
	std::vector<Observer> observers_;
};

} // namespace ledpulse::daemon
