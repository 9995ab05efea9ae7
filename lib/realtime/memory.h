// SPDX-License-Identifier: MIT
#pragma once

namespace ledpulse::realtime {

/// Locks the program's own code in memory now, and each other page of the current mappings when
/// that page is first used. Returns 0 or an errno.
int lockMemory();

} // namespace ledpulse::realtime
