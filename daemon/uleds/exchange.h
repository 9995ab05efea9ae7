// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/uleds/class_device.h"

namespace ledpulse::daemon {

/// The inputs and results of runExchange(), which writes a level to sysfs and reads it back from
/// uleds, so that the daemon does not mistake its own write for a request. Nothing else may call
/// ClassDevice::takeLevel() meanwhile, except to discard a level.
struct Exchange {
	unsigned level = 0;
	/// Whether a client requested `level`. Other levels are not written while a kernel trigger is
	/// set.
	bool requested = false;
	/// Whether a client has turned the LED off since the last exchange, which removes a kernel
	/// trigger.
	bool turnedOff = false;
	/// The attributes to write after the level, in order. Any that were not written remain here.
	std::vector<board::SysfsAttribute> setUp;

	/// Whether the LED has a kernel trigger after the exchange.
	bool triggered = false;
	/// The level that another writer set during the exchange, if any.
	std::optional<unsigned> received;
	/// The cause and the fix, if something failed.
	std::string error;
};

void runExchange(Exchange &exchange, const ClassDevice &device);

} // namespace ledpulse::daemon
