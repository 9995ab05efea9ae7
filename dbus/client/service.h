// SPDX-License-Identifier: MIT

// The verbs' interface to the daemon. It hides sdbus-c++, and turns each D-Bus error into a Failure
// whose message tells the user what to do next.

#pragma once

#include <memory>

#include "dbus/client/brightness.h"
#include "dbus/client/properties.h"
#include "dbus/client/verb.h"

namespace ledpulse::client {

/// How long the program waits for the daemon after an interrupt. The call that ends the light has
/// been sent by then, and takes effect even if the program exits.
inline constexpr Duration daemonGrace = 3s;

struct Shot {
	uint32_t id = 0;
	/// Zero for an edge that did not happen.
	Time on;
	Time off;
	std::string outcome;
};

/// The contents of one Reported signal, which lists shots of a Follow or Repeat request.
struct ShotBatch {
	uint32_t id = 0;
	uint64_t first = 0;
	std::vector<Shot> shots;
	uint64_t missed = 0;
	std::string end;
};

struct Event {
	/// The LED's object path.
	std::string path;
	/// The properties that have changed, or shots that are over.
	std::variant<Properties, Shot, ShotBatch> what;
};

class Service
{
public:
	explicit Service(const std::string &bus);
	Service(const Service &) = delete;
	Service &operator=(const Service &) = delete;
	~Service();

	/// Unlike the other methods, running() and mayOwnName() do not activate the daemon.
	bool running();
	/// Tests whether this user may own the daemon's bus name, by taking the name for a moment.
	bool mayOwnName();

	Properties manager();
	/// Both lists are sorted by name.
	std::vector<Properties> leds();
	std::vector<Properties> groups();
	void assertGroup(const std::string &name, bool asserted);

	/// Subscribes to the daemon's signals.
	void listen();
	/// Waits for an event. Returns nothing once \a grace has passed after a deferred interrupt, and
	/// throws if the daemon leaves the bus.
	std::optional<Event> nextEvent(Duration grace = {});

private:
	friend class PendingCall;
	friend class RemoteLed;

	std::vector<Properties> objectsWith(const std::string &wanted);

	struct Impl;
	std::unique_ptr<Impl> impl_;
};

} // namespace ledpulse::client
