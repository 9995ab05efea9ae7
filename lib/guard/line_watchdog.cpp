#include "guard/line_watchdog.h"

#include <algorithm>

namespace ledpulse::guard {

namespace {

/// How long the real-time thread has: past a deadline, and to notice a request.
constexpr Duration grace = 2ms;
constexpr Duration requestGrace = 5ms;

} // namespace

LineWatchdog::LineWatchdog(Clock &clock, const std::vector<WatchedLed> &wards)
    : clock_(clock), states_(wards.size())
{
	for (const WatchedLed &ward : wards) {
		states_[posts_.size()].attach(bell(), ward.ledger);
		posts_.push_back({.ward = ward});
	}
}

Time LineWatchdog::due() noexcept
{
	Time due = never;
	for (size_t index = 0; index < posts_.size(); index++)
		due = std::min(due, dueAt(index));
	return due;
}

void LineWatchdog::act(const Tell &tell) noexcept
{
	for (size_t index = 0; index < posts_.size(); index++) {
		if (const Time due = dueAt(index); due <= clock_.now() && cut(index))
			tell(posts_[index].ward.led);
	}
}

void LineWatchdog::orphan(bool buried) noexcept
{
	for (size_t index = 0; index < states_.size(); index++) {
		states_[index].orphan();
		if (buried)
			states_[index].markWriterDead();
	}
	bell().post();
}

bool LineWatchdog::finished() const noexcept
{
	return std::ranges::all_of(posts_, &Post::finished);
}

Time LineWatchdog::dueAt(size_t index) noexcept
{
	Post &post = posts_[index];
	GuardState &guardState = states_[index];
	if (guardState.daemonExiting())
		return post.finished ? never : post.retryAt;

	const Time now = clock_.now();
	post.unwantedSince = guardState.unwanted() ? std::min(post.unwantedSince, now) : never;

	const Time due =
	    std::min(later(guardState.deadline(), grace), later(post.unwantedSince, requestGrace));
	if (due <= now && (guardState.trySleep() || guardState.deviceGone()))
		return never;
	return std::max(due, post.retryAt);
}

/// Returns whether the daemon has yet to hear that the LED was made dark.
bool LineWatchdog::cut(size_t index) noexcept
{
	Post &post = posts_[index];
	GuardState &guardState = states_[index];
	const bool orphan = guardState.daemonExiting();

	// The real-time thread may have moved on to another light just now. From here on it cannot.
	const bool overtaken = guardState.beginCut();
	if (dueAt(index) > clock_.now()) {
		guardState.cancelCut();
		return false;
	}

	if (post.ward.deputy)
		post.ward.deputy->call(guardState);
	const int error = post.ward.darken();
	const Time now = clock_.now();
	const bool news = !error && !overtaken && guardState.ledger().noteCut(now);
	guardState.endCut(error, overtaken);

	post.retryAt = now + retryInterval;
	post.finished = orphan && (guardState.dark() || guardState.deviceGone());
	if (post.finished && post.ward.deputy)
		post.ward.deputy->dismiss();
	return news && !orphan;
}

} // namespace ledpulse::guard
