// SPDX-License-Identifier: MIT

// sdbus-c++ copies every argument of a call, element by element, before a handler can check it. One
// large call would thus hold up all other callers, and take many times its own size in memory.
//
// A filter therefore measures each call where it lies in sd-bus's buffer, and stops at the first
// limit that is exceeded. The limits are the same for all members, and well above what any of them
// takes, so the handlers still check their own. io.ledpulse1.Led.xml states them.

#pragma once

#include "daemon/bus/handles.h"

namespace ledpulse::daemon {

/// Answers each call that exceeds a limit with InvalidArgs, for as long as the slot exists.
SlotHandle limitArguments(sd_bus *bus);

} // namespace ledpulse::daemon
