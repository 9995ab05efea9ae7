// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>
#include <limits>

#include "flash/periodic_schedule.h"

namespace ledpulse::flash {

/// The shots of one request.
struct Shots {
	static constexpr unsigned maxCount = 1000;
	static constexpr uint64_t endlessCount = std::numeric_limits<uint64_t>::max();

	enum class Start : uint8_t { Now, Periodic, OnTrigger };

	uint32_t id = 0;
	Start start = Start::Now;
	/// The first shot's start. For OnTrigger, edges before this time are ignored.
	Time time;
	/// For Periodic, this is only the first shot's length, and `schedule` has the others.
	Duration length{};
	uint64_t count = 0;
	/// This is the only member that may change while the request runs.
	PeriodicSchedule schedule;
	Duration triggerDelay{};
	/// An edge that comes this soon after the last accepted one is ignored.
	Duration triggerHoldoff{};
	/// The remaining shots are missed if no edge comes for this long.
	Duration triggerTimeout = forever;

	bool endless() const { return count == endlessCount; }
};

/// The record of one finished shot.
struct Shot {
	enum class Outcome : uint8_t { Done, Stopped, Missed };

	/// The shot's index in its request, from 0.
	uint64_t number = 0;
	/// When the shot was due to start, or zero if its trigger edge never came.
	Time due;
	/// Zero for an edge that did not happen.
	Time on;
	Time off;
	Outcome outcome = Outcome::Done;
};

} // namespace ledpulse::flash
