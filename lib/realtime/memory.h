#pragma once

namespace ledpulse::realtime {

/// Keeps the program's own code from being paged out, and with it every page of the present
/// mappings once it has been used. Returns 0 or an errno.
int lockMemory();

} // namespace ledpulse::realtime
