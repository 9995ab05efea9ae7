// SPDX-License-Identifier: MIT

// The guard process's side of the guard. guard.h has the daemon's side, and the overview.

#pragma once

#include "daemon/guard/guard_link.h"
#include "guard/task.h"

namespace ledpulse::daemon {

/// The body of the forked child. It runs the \a tasks, and exits once the daemon has ended and they
/// have all finished, or the system shuts down.
/// \a priority is the one that the board file gives the real-time thread.
[[noreturn]] void runGuardProcess(const guard::Tasks &tasks, DaemonThreads &daemon,
                                  const Fd &socket, int priority) noexcept;

} // namespace ledpulse::daemon
