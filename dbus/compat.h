// SPDX-License-Identifier: MIT

// Hides the differences between sdbus-c++ 1 and 2. compat_v1.cpp and compat_v2.cpp implement the
// same functions, and meson builds the one that matches the installed version.

#pragma once

#include <sdbus-c++/sdbus-c++.h>
#include <systemd/sd-bus.h>

#include "base/time.h"

namespace ledpulse::dbus {

/// \a bus is "system", "session" or an address. Throws std::runtime_error.
std::unique_ptr<sdbus::IConnection> connect(const std::string &bus);

/// The sd-bus connection beneath \a connection, for what sdbus-c++ does not wrap.
sd_bus *underlyingBus(sdbus::IConnection &connection);

struct PollRequest {
	int fd = -1;
	short events = 0;
	/// When to dispatch() even if the descriptor is quiet.
	Time deadline;
};

PollRequest pollRequest(const sdbus::IConnection &connection);

/// Handles one pending message, and returns false if there was none. Throws if the bus is gone.
bool dispatch(sdbus::IConnection &connection);

void requestName(sdbus::IConnection &connection, const std::string &name);

sdbus::Error makeError(const std::string &name, const std::string &message);

/// The proxy runs no thread of its own.
std::unique_ptr<sdbus::IProxy> makeProxy(sdbus::IConnection &connection, const std::string &service,
                                         const std::string &path);

sdbus::MethodCall makeCall(sdbus::IProxy &proxy, const std::string &interface,
                           const std::string &method);

/// Blocks until the bus has added the match, which lasts until the slot is destroyed.
sdbus::Slot addMatch(sdbus::IConnection &connection, const std::string &rule,
                     const std::function<void(sdbus::Message &)> &handler);

/// The unique name of the caller whose method \a object is handling.
std::string currentSender(const sdbus::IObject &object);

void emitPropertiesChanged(sdbus::IObject &object, const char *interface,
                           const std::vector<std::string> &names);

} // namespace ledpulse::dbus
