// The part of the seam that is the same in both versions.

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
	// No version gives it out, but a message shows its sd_bus_message to a derived class.
	struct Opened : sdbus::Message {
		static void *handleOf(const sdbus::Message &message) { return message.*&Opened::msg_; }
	};

	const sdbus::MethodCall unsent = makeCall(*makeProxy(connection, "org.freedesktop.DBus", "/"),
	                                          "org.freedesktop.DBus.Peer", "Ping");
	return sd_bus_message_get_bus(static_cast<sd_bus_message *>(Opened::handleOf(unsent)));
}

} // namespace ledpulse::dbus
