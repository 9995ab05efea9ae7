// SPDX-License-Identifier: MIT

// sdbus-c++ 1.3 to 2.0.0 call sd_bus_flush() after each reply, signal and call, which blocks for as
// long as the bus does not read. The generated adaptors offer no other way to send. This file is
// therefore built only for sdbus-c++ 1.3 to 2.0, and makes the dynamic linker bind the library to
// the sd_bus_flush() below, in the daemon alone. Messages that the socket does not accept stay
// queued in sd-bus, and Bus sends them later.

#include <algorithm>

#include <systemd/sd-bus.h>

/// Waits only for the connection's handshake, which sdbus-c++ also completes through this function.
// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" [[gnu::visibility("default")]] int sd_bus_flush(sd_bus *bus)
{
	const char *name = nullptr;
	return sd_bus_is_open(bus) > 0 ? std::min(sd_bus_get_unique_name(bus, &name), 0) : 0;
}
