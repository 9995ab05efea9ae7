// SPDX-License-Identifier: MIT
#include "daemon/uleds/exchange.h"

#include <system_error>

#include <fmt/core.h>

namespace ledpulse::daemon {

namespace {

/// Returns the level that another writer has set since, if any. The kernel updates uleds before the
/// sysfs write returns, so the daemon's own level cannot be reported later.
std::optional<unsigned> writeLevel(const ClassDevice &device, unsigned level)
{
	device.set({"brightness", std::to_string(level)});
	const auto reported = device.takeLevel();
	return reported == level ? std::nullopt : reported;
}

void syncLevel(Exchange &exchange, const ClassDevice &device)
{
	exchange.triggered = device.hasTrigger();
	if (!exchange.triggered) {
		exchange.received = device.takeLevel();
	} else if (exchange.turnedOff) {
		exchange.received = writeLevel(device, 0);
		exchange.triggered = false;
	} else if (!exchange.requested || exchange.level == 0) {
		return;
	}

	// A level that another writer set while this exchange was queued is newer, so do not overwrite
	// it.
	if (!exchange.received)
		exchange.received = writeLevel(device, exchange.level);
}

const char *fixFor(int error, std::string_view attribute)
{
	if (error == EACCES || error == EROFS)
		return "install ledpulse's udev rule, or add the daemon's user to the file's group";
	if (attribute == "brightness")
		return "mount sysfs";
	if (attribute == "trigger")
		return "load the trigger's module, or choose one that this file lists";
	return R"(correct "trigger_parameters" in the board file)";
}

} // namespace

void runExchange(Exchange &exchange, const ClassDevice &device)
{
	std::string attribute = "brightness";
	try {
		// Write the level before the trigger, because a trigger blinks at the LED's current level.
		syncLevel(exchange, device);
		for (auto &setUp = exchange.setUp; !setUp.empty(); setUp.erase(setUp.begin())) {
			attribute = setUp.front().name;
			device.set(setUp.front());
			exchange.triggered = true;
		}
	} catch (const std::system_error &error) {
		exchange.error =
		    fmt::format("{}; {}", error.what(), fixFor(error.code().value(), attribute));
	}
}

} // namespace ledpulse::daemon
