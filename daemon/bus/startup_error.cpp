// SPDX-License-Identifier: MIT
#include "daemon/bus/startup_error.h"

#include "dbus/compat.h"
#include "dbus/names.h"

namespace ledpulse::daemon {

namespace {

/// The name is held for this long. Otherwise a client that calls whenever the name comes or goes
/// would have the unit started again without a pause.
constexpr Duration replyTime = 300ms;

int replyWithReason(sd_bus_message *message, void *reason, sd_bus_error * /*error*/)
{
	if (sd_bus_message_is_method_call(message, nullptr, nullptr) <= 0)
		return 0;
	sd_bus_reply_method_errorf(message, "org.freedesktop.DBus.Error.Spawn.Failed", "%s",
	                           static_cast<const char *>(reason));
	return 1;
}

} // namespace

void replyWithStartupError(const std::string &bus, std::string reason)
{
	const auto connection = dbus::connect(bus);
	sd_bus *const handle = dbus::underlyingBus(*connection);
	sd_bus_add_filter(handle, nullptr, replyWithReason, reason.data());
	dbus::requestName(*connection, dbus::serviceName);

	const Time end = std::chrono::steady_clock::now() + replyTime;
	while (std::chrono::steady_clock::now() < end) {
		if (sd_bus_process(handle, nullptr) <= 0)
			sd_bus_wait(handle, 50ms / 1us);
	}

	// Every call that was routed here has arrived by the time the bus confirms the release.
	sd_bus_release_name(handle, dbus::serviceName);
	while (sd_bus_process(handle, nullptr) > 0) {
	}
}

} // namespace ledpulse::daemon
