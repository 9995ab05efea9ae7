#include "flash/shot_log.h"

#include <algorithm>
#include <utility>

namespace ledpulse::flash {

namespace {

/// Less than a frame at 30 a second, so that a camera's loop seldom has to wait for one.
constexpr Duration batchInterval = 20ms;

/// Enough for each shot of a video at 60 frames a second, even if they are heard of in bunches.
constexpr Duration rationInterval = Duration(1s) / 64;
constexpr Duration rationCredit = 16 * rationInterval;

} // namespace

void ShotLog::begin(const Shots &shots)
{
	endless_ = shots.endless();
	batch_ = {.id = shots.id};
}

void ShotLog::add(const Shot &shot)
{
	if (onShot && (!endless_ || takeRation()))
		onShot(batch_.id, shot);
	if (!endless_)
		return;

	skipTo(shot.number);
	batch_.shots.push_back(shot);
}

void ShotLog::sumUp(uint64_t over, uint64_t missed, const char *end)
{
	if (!endless_)
		return;

	const bool news = std::exchange(batch_.missed, missed) != missed || !batch_.shots.empty();
	skipTo(over);
	batch_.end = end;
	if (end || (news && timers_.now() >= quietUntil_))
		send();
	else if (news && !timer_.running())
		timer_.start(quietUntil_);
}

bool ShotLog::takeRation()
{
	const Time now = timers_.now();
	if (rationFullAt_ >= now + rationCredit)
		return false;
	rationFullAt_ = std::max(rationFullAt_, now) + rationInterval;
	return true;
}

/// A gap comes only after a thousand shots, so it may close a batch out of turn.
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
