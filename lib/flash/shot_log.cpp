// SPDX-License-Identifier: MIT
#include "flash/shot_log.h"

#include <algorithm>
#include <utility>

namespace ledpulse::flash {

namespace {

/// This is less than a frame at 30 frames a second, so a camera seldom has to wait for a batch.
constexpr Duration batchInterval = 20ms;

/// The rate limit of onShot passes every shot at 60 frames a second, even if they come in bursts.
constexpr Duration tokenInterval = Duration(1s) / 64;
constexpr Duration burstCredit = 16 * tokenInterval;

} // namespace

void ShotLog::begin(const Shots &shots)
{
	endless_ = shots.endless();
	batch_ = {.id = shots.id};
}

void ShotLog::add(const Shot &shot)
{
	if (onShot && (!endless_ || takeToken()))
		onShot(batch_.id, shot);
	if (!endless_)
		return;

	skipTo(shot.number);
	batch_.shots.push_back(shot);
}

void ShotLog::updateTotals(uint64_t over, uint64_t missed, const char *end)
{
	if (!endless_)
		return;

	const bool changed = std::exchange(batch_.missed, missed) != missed || !batch_.shots.empty();
	skipTo(over);
	batch_.end = end;
	if (end || (changed && timers_.now() >= quietUntil_))
		send();
	else if (changed && !timer_.running())
		timer_.start(quietUntil_);
}

bool ShotLog::takeToken()
{
	const Time now = timers_.now();
	if (tokensFullAt_ >= now + burstCredit)
		return false;
	tokensFullAt_ = std::max(tokensFullAt_, now) + tokenInterval;
	return true;
}

/// A batch has no gaps, so lost records end it early. That is too rare to need a rate limit,
/// because records are lost only when a thousand are queued or after a freeze.
void ShotLog::skipTo(uint64_t number)
{
	if (number == batch_.first + batch_.shots.size())
		return;
	if (!batch_.shots.empty())
		send();
	batch_.first = number;
}

void ShotLog::send()
{
	timer_.stop();
	quietUntil_ = timers_.now() + batchInterval;
	if (onBatch)
		onBatch(batch_);
	batch_.first += batch_.shots.size();
	batch_.shots.clear();
}

} // namespace ledpulse::flash
