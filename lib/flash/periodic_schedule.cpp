// SPDX-License-Identifier: MIT
#include "flash/periodic_schedule.h"

#include <algorithm>

namespace ledpulse::flash {

int64_t PeriodicSchedule::Segment::shotsUpTo(Time time) const noexcept
{
	time = std::min(time, until - 1ns);
	return time < first.start ? 0 : (time - first.start) / period + 1;
}

PlannedShot PeriodicSchedule::Segment::after(Time time) const noexcept
{
	const Time start = first.start + shotsUpTo(time) * period;
	return start < until ? PlannedShot{start, first.length} : PlannedShot{};
}

bool PeriodicSchedule::move(const PlannedShot &first, Duration period)
{
	const Time switchAt = first.start - period / 2;
	const auto kept = static_cast<size_t>(std::ranges::count_if(
	    live(), [&](const Segment &segment) { return segment.first.start < switchAt; }));
	if (kept == capacity)
		return false;

	for (Segment &segment : std::span(segments_).first(kept))
		segment.until = std::min(segment.until, switchAt);
	segments_[kept] = {first, period};
	size_ = kept + 1;
	return true;
}

void PeriodicSchedule::dropUpTo(Time time)
{
	const auto over = [&](const Segment &segment) { return segment.after(time).start == never; };
	size_ -= std::ranges::remove_if(std::span(segments_).first(size_), over).size();
}

PlannedShot PeriodicSchedule::after(Time time) const noexcept
{
	for (const Segment &segment : live()) {
		if (const PlannedShot shot = segment.after(time); shot.start != never)
			return shot;
	}
	return {};
}

uint64_t PeriodicSchedule::count(Time from, Time to) const noexcept
{
	int64_t shots = 0;
	for (const Segment &segment : live())
		shots += segment.shotsUpTo(to) - segment.shotsUpTo(from);
	return static_cast<uint64_t>(shots);
}

} // namespace ledpulse::flash
