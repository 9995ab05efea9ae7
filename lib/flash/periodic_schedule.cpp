#include "flash/periodic_schedule.h"

#include <algorithm>

namespace ledpulse::flash {

int64_t PeriodicSchedule::Beat::shotsUpTo(Time time) const noexcept
{
	time = std::min(time, until - 1ns);
	return time < first.start ? 0 : (time - first.start) / period + 1;
}

PlannedShot PeriodicSchedule::Beat::after(Time time) const noexcept
{
	const Time start = first.start + shotsUpTo(time) * period;
	return start < until ? PlannedShot{start, first.length} : PlannedShot{};
}

bool PeriodicSchedule::move(const PlannedShot &first, Duration period)
{
	const Time cut = first.start - period / 2;
	const auto kept = static_cast<size_t>(
	    std::ranges::count_if(live(), [&](const Beat &beat) { return beat.first.start < cut; }));
	if (kept == capacity)
		return false;

	for (Beat &beat : std::span(beats_).first(kept))
		beat.until = std::min(beat.until, cut);
	beats_[kept] = {first, period};
	size_ = kept + 1;
	return true;
}

void PeriodicSchedule::forgetUpTo(Time time)
{
	const auto over = [&](const Beat &beat) { return beat.after(time).start == never; };
	size_ -= std::ranges::remove_if(std::span(beats_).first(size_), over).size();
}

PlannedShot PeriodicSchedule::after(Time time) const noexcept
{
	for (const Beat &beat : live()) {
		if (const PlannedShot cue = beat.after(time); cue.start != never)
			return cue;
	}
	return {};
}

uint64_t PeriodicSchedule::count(Time from, Time to) const noexcept
{
	int64_t shots = 0;
	for (const Beat &beat : live())
		shots += beat.shotsUpTo(to) - beat.shotsUpTo(from);
	return static_cast<uint64_t>(shots);
}

} // namespace ledpulse::flash
