// SPDX-License-Identifier: MIT

// The functions of compat.h that are the same for sdbus-c++ 1 and 2.

#include "dbus/compat.h"

#include "base/error.h"

namespace ledpulse::dbus {

std::unique_ptr<sdbus::IConnection> connect(const std::string &bus)
{
	const bool wellKnown = bus == "system" || bus == "session";
	if (!wellKnown && bus.find(':') == std::string::npos)
		fail("\"{}\" is no bus; give system, session, or an address such as unix:path=/run/bus",
		     bus);

	try {
		if (bus == "system")
			return sdbus::createSystemBusConnection();
		if (bus == "session")
			return sdbus::createSessionBusConnection();
		return sdbus::createSessionBusConnectionWithAddress(bus);
	} catch (const sdbus::Error &error) {
		fail("cannot connect to {}: {}; is dbus-daemon running there?",
		     wellKnown ? "the " + bus + " bus" : "the bus at " + bus, error.getMessage());
	}
}

sd_bus *underlyingBus(sdbus::IConnection &connection)
{
	// sdbus-c++ does not expose its sd_bus. A class derived from Message can reach the protected
	// sd_bus_message, however, and sd-bus finds the bus from that.
	struct MessageAccess : sdbus::Message {
		static void *handleOf(const sdbus::Message &message)
		{
			return message.*&MessageAccess::msg_;
		}
	};

	const sdbus::MethodCall unsent = makeCall(*makeProxy(connection, "org.freedesktop.DBus", "/"),
	                                          "org.freedesktop.DBus.Peer", "Ping");
	return sd_bus_message_get_bus(static_cast<sd_bus_message *>(MessageAccess::handleOf(unsent)));
}

} // namespace ledpulse::dbus
