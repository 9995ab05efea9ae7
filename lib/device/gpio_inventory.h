// SPDX-License-Identifier: MIT
#pragma once

#include <map>
#include <vector>

#include "base/text.h"
#include "device/gpio_chip.h"

namespace ledpulse::device {

struct Location {
	const GpioChip *device = nullptr;
	unsigned offset = 0;

	auto operator<=>(const Location &) const = default;
};

/// "line 17 of gpiochip0 (pinctrl-bcm2711)".
std::string describe(const Location &location);

/// Lists the GPIO chips of this machine and the names of their lines, without requesting any line.
class GpioInventory
{
public:
	GpioInventory();

	/// Throws if the line is missing or ambiguous. The exception is MissingChip if a chip that
	/// appears later could provide the line.
	Location find(const Pin &pin) const;

private:
	const GpioChip &findChip(const Pin &pin) const;
	std::string whyMissing(const std::string &what, const std::string &fix) const;

	/// The key is the device number, which is the same for every path to a chip.
	std::map<dev_t, GpioChip> devices_;
	std::multimap<std::string, Location> names_;
	Names unreadable_;
	bool forbidden_ = false;
};

} // namespace ledpulse::device
