// When the shots of a request are due. A beat that is moved keeps running until the move takes
// effect, and a caller may have several moves ahead, so there is a short list of them.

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

	/// Adds \a first and a shot each \a period after it. What was there ends half a period before.
	/// Returns false, and changes nothing, if there is no room.
	[[nodiscard]] bool move(const PlannedShot &first, Duration period);
	/// Drops the beats that have no shot after \a time.
	void forgetUpTo(Time time);

	/// The first shot that starts after \a time.
	PlannedShot after(Time time) const noexcept;
	/// How many start after \a from, and no later than \a to.
	uint64_t count(Time from, Time to) const noexcept;

private:
	struct Beat {
		PlannedShot first;
		Duration period{};
		/// No shot starts at this time or later.
		Time until = never;

		int64_t shotsUpTo(Time time) const noexcept;
		PlannedShot after(Time time) const noexcept;
	};

	std::span<const Beat> live() const noexcept { return std::span(beats_).first(size_); }

	std::array<Beat, capacity> beats_{};
	size_t size_ = 0;
};

} // namespace ledpulse::flash
