// SPDX-License-Identifier: MIT

// The private part of Service, which only service.cpp and remote_led.cpp include. This keeps
// sdbus-c++ out of the rest of the client.

#pragma once

#include <deque>

#include "dbus/client/interrupts.h"
#include "dbus/client/service.h"
#include "dbus/compat.h"

namespace ledpulse::client {

using BusShots = std::vector<sdbus::Struct<uint64_t, uint64_t, uint64_t, std::string>>;
using BusProperties = std::map<std::string, sdbus::Variant>;

/// Adds \a more to \a properties, skipping values of a type that Properties cannot hold.
void addProperties(Properties &properties, const BusProperties &more);

struct Service::Impl {
	/// Runs \a action, and turns an error of the bus into a Failure.
	template <typename Action>
	auto translateErrors(Action action) const
	{
		try {
			return action();
		} catch (const sdbus::Error &error) {
			throwFailure(error);
		}
	}

	[[noreturn]] void throwFailure(const sdbus::Error &error) const;

	/// Reads the properties of all the object's interfaces. Returns nothing if \a path is unknown.
	std::optional<Properties> propertiesOf(const std::string &path) const;

	std::string bus;
	std::unique_ptr<sdbus::IConnection> connection;

	std::optional<Interrupts> interrupts;
	std::vector<sdbus::Slot> matches;
	std::deque<Event> events;
	bool daemonLeft = false;
};

} // namespace ledpulse::client
