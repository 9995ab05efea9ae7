// A daemon that holds the lines is asked, and nothing is touched. Otherwise the lines are tried.

#pragma once

#include "board/board.h"
#include "controller/board_pins.h"
#include "dbus/client/doctor/findings.h"
#include "dbus/client/properties.h"

namespace ledpulse::client {

/// The cause of a refused priority that no limit cures.
inline constexpr const char *groupSchedulingFix =
    "on a kernel with CONFIG_RT_GROUP_SCHED, its cgroup also needs cpu.rt_runtime_us, or the cpu "
    "controller must be off";

/// What a running daemon says of itself.
struct DaemonState {
	Properties manager;
	std::vector<Properties> leds;
};

// In bus.cpp.

/// Checks the bus and its policy. Empty unless a daemon runs there and may be read.
std::optional<DaemonState> checkBus(const std::string &bus, Findings &findings);

// In retention.cpp.

/// Warns of each retained LED whose lines this kernel will not keep.
void checkRetention(const board::Board &board, Findings &findings);

// In served.cpp.

/// Checks the priority, the pins and the timing of a daemon that drives real lines.
void checkServed(const board::Board &board, const DaemonState &daemon, Findings &findings);

// In pins.cpp.

/// Requests the pins as the daemon would, sends trains, and leaves all dark.
void checkUnserved(const board::Board &board, Findings &findings);

// In trains.cpp.

/// Checks the priority that this process can get.
void checkOwnPriority(const board::Realtime &realtime, Findings &findings);

/// Takes the chip through its levels, and returns early if \a interrupted says so.
Finding measureTrains(const board::Led &led, device::Output &line, const board::Realtime &realtime,
                      const std::function<bool()> &interrupted);

/// The verdict on a chip's counts, whoever sent the trains. \a trains is not 0.
Finding judgeTrains(const board::Led &led, uint64_t trains, uint64_t retries, uint64_t failures);

} // namespace ledpulse::client
