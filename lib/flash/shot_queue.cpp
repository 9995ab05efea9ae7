// SPDX-License-Identifier: MIT
#include "flash/shot_queue.h"

#include <algorithm>
#include <utility>

namespace ledpulse::flash {

void ShotQueue::update(const Shots &shots) noexcept
{
	if (shots.id != shots_.id) {
		passed_ = {};
		added_ = popped_ = 0;
		expiry_ = later(shots.time, shots.triggerTimeout);
	}
	shots_ = shots;
}

PlannedShot ShotQueue::next() const noexcept
{
	if (shots_.start == Shots::Start::Periodic)
		return shots_.schedule.after(passed_);
	if (shots_.start == Shots::Start::Now)
		return {shots_.time, shots_.length};
	return popped_ < added_ ? PlannedShot{starts_[popped_ % maxEdges], shots_.length}
	                        : PlannedShot{};
}

void ShotQueue::pop() noexcept
{
	if (const Time start = next().start; start != never) {
		passed_ = start;
		popped_++;
	}
}

uint64_t ShotQueue::skipTo(Time time) noexcept
{
	if (shots_.start != Shots::Start::Periodic || time <= passed_)
		return 0;
	return shots_.schedule.count(std::exchange(passed_, time), time);
}

bool ShotQueue::awaitsEdges() const noexcept
{
	return shots_.start == Shots::Start::OnTrigger && added_ < shots_.count;
}

bool ShotQueue::addEdge(Time edge, Duration leastDelay) noexcept
{
	if (!awaitsEdges() || edge < std::max(shots_.time, heldOffUntil_) || edge > expiry_)
		return true;

	heldOffUntil_ = edge + shots_.triggerHoldoff;
	if (added_ - popped_ == maxEdges)
		return false;

	const Time start = edge + std::max(shots_.triggerDelay, leastDelay);
	starts_[added_++ % maxEdges] = start;
	expiry_ = later(start + shots_.length, shots_.triggerTimeout);
	return true;
}

} // namespace ledpulse::flash
