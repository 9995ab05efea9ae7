// SPDX-License-Identifier: MIT
#include "device/pin.h"

#include <fmt/core.h>

#include "base/text.h"

namespace ledpulse::device {

std::string describe(const Pin &pin)
{
	return fmt::format("{} {}{}", pin.kind->noun,
	                   pin.name.empty() ? std::to_string(pin.offset) : quote(pin.name),
	                   pin.chip.empty() ? "" : " of " + quote(pin.chip));
}

} // namespace ledpulse::device
