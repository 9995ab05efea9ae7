// SPDX-License-Identifier: MIT

// These functions set how the kernel schedules the calling thread. Each returns 0 or an errno.

#pragma once

namespace ledpulse::realtime {

/// Puts the calling thread under SCHED_FIFO.
int enterRealtime(int priority) noexcept;

/// Confines the calling thread to \a cpu.
int pinToCpu(unsigned cpu) noexcept;

} // namespace ledpulse::realtime
