// SPDX-License-Identifier: MIT

// The checks of `ledpulsectl doctor`. If a daemon drives the real lines, the checks only query it
// and change no LED. Otherwise they request the lines themselves, and send test trains.

#pragma once

#include "board/board.h"
#include "controller/board_pins.h"
#include "dbus/client/doctor/findings.h"
#include "dbus/client/properties.h"

namespace ledpulse::client {

/// The advice for a real-time priority that is denied although RLIMIT_RTPRIO allows it.
inline constexpr const char *groupSchedulingFix =
    "on a kernel with CONFIG_RT_GROUP_SCHED, its cgroup also needs cpu.rt_runtime_us, or the cpu "
    "controller must be off";

/// The properties of a running daemon.
struct DaemonState {
	Properties manager;
	std::vector<Properties> leds;
};

// In bus.cpp.

/// Checks the bus and its policy. Returns nothing unless a daemon runs there and can be read.
std::optional<DaemonState> checkBus(const std::string &bus, Findings &findings);

// In retention.cpp.

/// Warns about each retained LED whose lines this kernel resets when they are released.
void checkRetention(const board::Board &board, Findings &findings);

// In served.cpp.

/// Checks the priority, the pins and the timing of a daemon that drives real lines.
void checkWithDaemon(const board::Board &board, const DaemonState &daemon, Findings &findings);

// In pins.cpp.

/// Requests the pins as the daemon would, sends test trains, and leaves the LEDs off.
void checkWithoutDaemon(const board::Board &board, Findings &findings);

// In trains.cpp.

/// Checks the priority that this process can get.
void checkOwnPriority(const board::Realtime &realtime, Findings &findings);

/// Steps the chip through its levels. Stops early once \a interrupted returns true.
Finding measureTrains(const board::Led &led, device::Output &line, const board::Realtime &realtime,
                      const std::function<bool()> &interrupted);

/// Rates the train counters of the daemon or of measureTrains(). \a trains must not be 0.
Finding checkTrainCounts(const board::Led &led, uint64_t trains, uint64_t retries,
                         uint64_t failures);

} // namespace ledpulse::client
