// SPDX-License-Identifier: MIT

// The start times of a request's periodic shots. A client may change the start, length and period
// while the shots run. The old timing holds until the change takes effect, and several changes may
// be pending, so the schedule is a short list of segments.

#pragma once

#include <array>
#include <span>

#include "base/time.h"

namespace ledpulse::flash {

/// When a shot is to start, and how long it is to last.
struct PlannedShot {
	Time start = never;
	Duration length{};

	bool operator==(const PlannedShot &) const = default;
};

class PeriodicSchedule
{
public:
	static constexpr size_t capacity = 64;

	/// Adds \a first and a shot each \a period after it. The earlier segments end half a period
	/// before \a first. Returns false, and changes nothing, if the list is full.
	[[nodiscard]] bool move(const PlannedShot &first, Duration period);
	/// Drops the segments that have no shot after \a time.
	void dropUpTo(Time time);

	/// The first shot that starts after \a time.
	PlannedShot after(Time time) const noexcept;
	/// How many shots start after \a from, and no later than \a to.
	uint64_t count(Time from, Time to) const noexcept;

private:
	struct Segment {
		PlannedShot first;
		Duration period{};
		/// No shot starts at this time or later.
		Time until = never;

		int64_t shotsUpTo(Time time) const noexcept;
		PlannedShot after(Time time) const noexcept;
	};

	std::span<const Segment> live() const noexcept { return std::span(segments_).first(size_); }

	std::array<Segment, capacity> segments_{};
	size_t size_ = 0;
};

} // namespace ledpulse::flash
