// SPDX-License-Identifier: MIT
#pragma once

#include <string>

namespace ledpulse::daemon {

/// Tells the clients whose calls have activated the daemon that it cannot start, and why.
///
/// dbus-daemon never learns that a unit has failed. It holds such calls until some process takes
/// the bus name, or until they time out. So this takes the name for a moment, and answers every
/// call with \a reason. Throws if it cannot connect to \a bus or take the name.
void replyWithStartupError(const std::string &bus, std::string reason);

} // namespace ledpulse::daemon
