// What service.cpp and remote_led.cpp share. No other file needs sdbus-c++.

#pragma once

#include <deque>

#include "dbus/client/interrupts.h"
#include "dbus/client/service.h"
#include "dbus/compat.h"

namespace ledpulse::client {

using BusShots = std::vector<sdbus::Struct<uint64_t, uint64_t, uint64_t, std::string>>;
using BusProperties = std::map<std::string, sdbus::Variant>;

/// Leaves out those of a type that the API does not use.
void addProperties(Properties &properties, const BusProperties &more);

struct Service::Link {
	/// Runs \a action, and turns an error of the bus into a Failure.
	template <typename Action>
	auto explained(Action action) const
	{
		try {
			return action();
		} catch (const sdbus::Error &error) {
			explain(error);
		}
	}

	[[noreturn]] void explain(const sdbus::Error &error) const;

	/// Of all the object's interfaces. Empty if there is no such object.
	std::optional<Properties> propertiesOf(const std::string &path) const;

	std::string bus;
	std::unique_ptr<sdbus::IConnection> connection;

	std::optional<Interrupts> interrupts;
	std::vector<sdbus::Slot> matches;
	std::deque<Event> events;
	bool daemonLeft = false;
};

} // namespace ledpulse::client
