// SPDX-License-Identifier: MIT

// Smart pointers and helpers for the parts of the daemon that use sd-bus directly.

#pragma once

#include <memory>
#include <string_view>

#include <systemd/sd-bus.h>

namespace ledpulse::daemon {

struct Unref {
	void operator()(sd_bus_message *message) const { sd_bus_message_unref(message); }
	void operator()(sd_bus_slot *slot) const { sd_bus_slot_unref(slot); }
};

using MessageHandle = std::unique_ptr<sd_bus_message, Unref>;
using SlotHandle = std::unique_ptr<sd_bus_slot, Unref>;

/// The name of the bus itself.
constexpr const char *driverName = "org.freedesktop.DBus";
constexpr const char *driverPath = "/org/freedesktop/DBus";

/// sd-bus gives null for a field that a message lacks.
inline std::string_view orEmpty(const char *field)
{
	return field ? field : "";
}

/// The bus sets the sender of each message, so no client can forge it.
inline std::string_view senderOf(sd_bus_message *message)
{
	return orEmpty(sd_bus_message_get_sender(message));
}

/// How many messages sd-bus holds because the socket has not accepted them yet.
inline uint64_t unsentMessages(sd_bus *bus)
{
	uint64_t count = 0;
	sd_bus_get_n_queued_write(bus, &count);
	return count;
}

} // namespace ledpulse::daemon
