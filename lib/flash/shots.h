#pragma once

#include <cstdint>
#include <limits>

#include "flash/periodic_schedule.h"

namespace ledpulse::flash {

/// The shots of one request.
struct Shots {
	static constexpr unsigned maxCount = 1000;
	static constexpr uint64_t withoutEnd = std::numeric_limits<uint64_t>::max();

	enum class Start : uint8_t { Now, OnBeat, OnTrigger };

	uint32_t id = 0;
	Start start = Start::Now;
	/// The first shot's start; or, on a trigger, the time before which edges do not count.
	Time time;
	/// On a beat, only the first shot's.
	Duration length{};
	uint64_t count = 0;
	/// These alone may change while the request runs.
	PeriodicSchedule schedule;
	Duration triggerDelay{};
	/// Edges this soon after the last that counted are passed over.
	Duration triggerHoldoff{};
	/// Shots that are still waiting this long after the last trigger are missed.
	Duration triggerTimeout = forever;

	bool endless() const { return count == withoutEnd; }
};

/// What became of one of them.
struct Shot {
	enum class Outcome : uint8_t { Done, Stopped, Missed };

	/// Its place in its request, from 0.
	uint64_t number = 0;
	/// When it was to start. Zero if nothing had said so yet.
	Time due;
	/// Zero for an edge that did not happen.
	Time on;
	Time off;
	Outcome outcome = Outcome::Done;
};

} // namespace ledpulse::flash
