// SPDX-License-Identifier: MIT

// A client of the daemon. It uses sd-bus directly, so that it adds little to the time of a call.

#pragma once

#include <memory>
#include <string>

#include <systemd/sd-bus.h>

#include "base/time.h"

namespace ledpulse::bench {

struct Method {
	const char *interface = nullptr;
	const char *name = nullptr;
	const char *signature = "";
};

namespace method {

inline constexpr Method ping{"org.freedesktop.DBus.Peer", "Ping"};
inline constexpr Method getAll{"org.freedesktop.DBus.Properties", "GetAll", "s"};
inline constexpr Method getObjects{"org.freedesktop.DBus.ObjectManager", "GetManagedObjects"};
inline constexpr Method setBrightness{"io.ledpulse1.Led", "SetBrightness", "u"};
inline constexpr Method fade{"io.ledpulse1.Led", "Fade", "uu"};
inline constexpr Method strobe{"io.ledpulse1.Flash", "Strobe", "u"};
inline constexpr Method stop{"io.ledpulse1.Flash", "Stop"};

} // namespace method

using BusHandle = std::unique_ptr<sd_bus, sd_bus *(*)(sd_bus *)>;
using Message = std::unique_ptr<sd_bus_message, sd_bus_message *(*)(sd_bus_message *)>;

struct RoundTrip {
	Time sent;
	Time answered;
	/// Whether the answer was an error.
	bool refused = false;
};

/// Passes on the result of an sd-bus function, or throws if it is an error.
int checkBus(int result);

class Connection
{
public:
	explicit Connection(const std::string &address);

	sd_bus *get() const { return bus_.get(); }

	template <typename... Args>
	Message message(const std::string &path, const Method &method, Args... args) const
	{
		Message result = emptyMessage(path, method);
		checkBus(sd_bus_message_append(result.get(), method.signature, args...));
		return result;
	}

	RoundTrip call(const Message &message) const;
	unsigned maxBrightness(const std::string &path) const;

private:
	Message emptyMessage(const std::string &path, const Method &method) const;

	BusHandle bus_;
};

} // namespace ledpulse::bench
