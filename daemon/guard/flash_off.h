// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/options.h"

namespace ledpulse::daemon {

/// Implements --flash-off, for when the daemon and the guard have both been killed. It drives low
/// the lines that the guard would have, and touches no others. It keeps trying for as long as a
/// stop may take, and then logs the lines that may still be lit. Returns the exit status. If a
/// line's request is still hanging by then, it ends the process instead.
int flashOff(const board::Board &board, const Options &options);

} // namespace ledpulse::daemon
