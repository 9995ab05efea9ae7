// SPDX-License-Identifier: MIT

// An LED class device under /sys/class/leds, created through /dev/uleds.
//
// The kernel stores one brightness for the device. When a program, a kernel trigger or the daemon
// itself changes it, uleds reports the newest value, but not who wrote it. A write that leaves the
// value unchanged is not reported.

#pragma once

#include <filesystem>
#include <optional>

#include "base/fd.h"
#include "board/board.h"

namespace ledpulse::daemon {

class ClassDevice
{
public:
	/// \a uleds is an open /dev/uleds. Throws if the kernel refuses the LED.
	ClassDevice(Fd uleds, const std::string &name, unsigned maxLevel);

	/// The name in sysfs, which has a numeric suffix if the requested name was taken.
	std::string name() const { return directory_.filename(); }
	/// The descriptor is readable when takeLevel() has a level to return.
	int fd() const { return uleds_.get(); }
	/// Returns the level if it has changed since the last call. It never blocks.
	std::optional<unsigned> takeLevel() const;

	// The functions below use sysfs, so they block while any process is changing the LED's trigger.

	bool hasTrigger() const;
	/// Throws std::system_error. Writing a brightness of 0 makes the kernel remove the trigger.
	void set(const board::SysfsAttribute &attribute) const;

private:
	Fd uleds_;
	std::filesystem::path directory_;
};

} // namespace ledpulse::daemon
