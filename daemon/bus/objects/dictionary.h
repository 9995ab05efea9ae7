// The a{sv} of a trigger or a claim, as the text that led/ takes.

#pragma once

#include "board/board.h"
#include "dbus/compat.h"

namespace ledpulse::daemon {

using Dictionary = std::map<std::string, sdbus::Variant>;

// These throw InvalidArgs for a value of the wrong type, with \a subject before the cause.

board::TriggerParameters triggerParametersOf(const Dictionary &values, const std::string &subject);
board::TriggerParameters claimStateOf(const Dictionary &values, const std::string &subject);

} // namespace ledpulse::daemon
