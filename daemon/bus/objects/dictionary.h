// SPDX-License-Identifier: MIT

// Converts the a{sv} argument of SetTrigger or Claim to the strings that lib/led parses.

#pragma once

#include "board/board.h"
#include "dbus/compat.h"

namespace ledpulse::daemon {

using Dictionary = std::map<std::string, sdbus::Variant>;

// Both throw InvalidArgs for a value of the wrong type. The error's message starts with \a subject.

board::TriggerParameters triggerParametersOf(const Dictionary &values, const std::string &subject);
board::TriggerParameters claimStateOf(const Dictionary &values, const std::string &subject);

} // namespace ledpulse::daemon
