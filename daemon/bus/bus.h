// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/peer_tracker.h"
#include "daemon/bus/read_queue.h"
#include "daemon/event_loop.h"
#include "dbus/compat.h"

namespace ledpulse::daemon {

/// The daemon's D-Bus connection, which the event loop dispatches a few messages at a time. Once
/// the loop runs, nothing may block on the bus: calls go through AsyncCall, and outgoing messages
/// are queued.
class Bus
{
public:
	/// \a onLost runs once, if the bus goes away.
	Bus(const std::string &address, EventLoop &loop,
	    std::function<void(const std::string &)> onLost);
	Bus(const Bus &) = delete;
	Bus &operator=(const Bus &) = delete;
	/// Waits up to flushTimeout for the bus to accept the messages that are still queued.
	~Bus();

	sdbus::IConnection &connection() { return *connection_; }
	sd_bus *underlying() { return underlying_; }
	PeerTracker &peers() { return peers_; }
	Timers &timers() const { return timers_; }

	/// Requests the service's bus name, or throws an error that gives the cause and the fix.
	void claimName();
	/// Stops dispatching incoming messages. Replies and signals can still be sent.
	void stopDispatching();

	/// Whether the call that is being handled wants a reply.
	bool replyExpected() const;
	/// Whether the bus has stopped reading, so that further messages would only pile up in memory.
	/// dbus-daemon stops while it holds too many replies for a client that does not read them.
	bool congested() const;
	/// Whether calls have just been arriving faster than they are handled.
	bool flooded() const;
	/// The last time at which calls arrived faster than they were handled.
	Time lastFloodAt() const { return lastFloodAt_; }

private:
	template <typename Action>
	void unlessLost(Action action);
	std::string ownerOf(const std::string &name);
	uint64_t unsent() const { return unsentMessages(underlying_); }
	void prepare();
	void dispatch();

	std::unique_ptr<sdbus::IConnection> connection_;
	sd_bus *underlying_;
	Timers &timers_;
	/// sd-bus runs the newest filter first, so reads_ decides whether a read gets any reply.
	SlotHandle argumentLimits_;
	ReadQueue reads_;
	PeerTracker peers_;
	std::function<void(const std::string &)> onLost_;
	EventLoop::Watch watch_;
	Timer timer_;
	/// How many messages have been handled since the socket was last found empty.
	uint64_t handledInARow_ = 0;
	Time lastFloodAt_;
	bool listening_ = true;
};

} // namespace ledpulse::daemon
