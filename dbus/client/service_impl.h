// SPDX-License-Identifier: MIT

// The private part of Service, which the verbs do not include. This keeps sdbus-c++ out of them.

#pragma once

#include <deque>

#include "dbus/client/service.h"
#include "dbus/compat.h"
#include "dbus/names.h"

namespace ledpulse::client {

inline constexpr const char *propertiesInterface = "org.freedesktop.DBus.Properties";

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

	/// Handles messages until \a done returns true. Returns false if \a deadline passes first, or
	/// \a grace after an interrupt.
	bool dispatchUntil(const std::function<bool()> &done, Duration grace,
	                   Time deadline = never) const;

	std::string bus;
	/// The destination of calls. After listen() it is the daemon's unique name, so that no request
	/// goes to a restarted daemon whose signals this process does not get.
	std::string daemon = dbus::serviceName;
	std::unique_ptr<sdbus::IConnection> connection;
	sd_bus *sdBus = nullptr;

	std::vector<sdbus::Slot> matches;
	std::deque<Event> events;
	bool daemonLeft = false;
};

} // namespace ledpulse::client
