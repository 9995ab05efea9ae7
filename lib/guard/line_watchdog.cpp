#include "guard/line_watchdog.h"

#include <algorithm>

namespace ledpulse::guard {

namespace {

/// How long the real-time thread has: past a deadline, and to notice a request.
constexpr Duration grace = 2ms;
constexpr Duration requestGrace = 5ms;

} // namespace

Sentry::Sentry(Clock &clock, const std::vector<Ward> &wards)
    : clock_(clock), lifelines_(wards.size())
{
	for (const Ward &ward : wards) {
		lifelines_[posts_.size()].attach(bell(), ward.ledger);
		posts_.push_back({.ward = ward});
	}
}

Time Sentry::due() noexcept
{
	Time due = never;
	for (size_t index = 0; index < posts_.size(); index++)
		due = std::min(due, dueAt(index));
	return due;
}

void Sentry::act(const Tell &tell) noexcept
{
	for (size_t index = 0; index < posts_.size(); index++) {
		if (const Time due = dueAt(index); due <= clock_.now() && cut(index))
			tell(posts_[index].ward.led);
	}
}

void Sentry::orphan(bool buried) noexcept
{
	for (size_t index = 0; index < lifelines_.size(); index++) {
		lifelines_[index].orphan();
		if (buried)
			lifelines_[index].bury();
	}
	bell().ring();
}

bool Sentry::finished() const noexcept
{
	return std::ranges::all_of(posts_, &Post::finished);
}

Time Sentry::dueAt(size_t index) noexcept
{
	Post &post = posts_[index];
	Lifeline &lifeline = lifelines_[index];
	if (lifeline.isOrphan())
		return post.finished ? never : post.retryAt;

	const Time now = clock_.now();
	post.unwantedSince = lifeline.unwanted() ? std::min(post.unwantedSince, now) : never;

	const Time due =
	    std::min(later(lifeline.deadline(), grace), later(post.unwantedSince, requestGrace));
	if (due <= now && (lifeline.doze() || lifeline.deviceGone()))
		return never;
	return std::max(due, post.retryAt);
}

/// Returns whether the daemon has yet to hear that the LED was made dark.
bool Sentry::cut(size_t index) noexcept
{
	Post &post = posts_[index];
	Lifeline &lifeline = lifelines_[index];
	const bool orphan = lifeline.isOrphan();

	// The real-time thread may have moved on to another light just now. From here on it cannot.
	const bool overtaken = lifeline.beginCut();
	if (dueAt(index) > clock_.now()) {
		lifeline.cancelCut();
		return false;
	}

	if (post.ward.deputy)
		post.ward.deputy->call(lifeline);
	const int error = post.ward.darken();
	const Time now = clock_.now();
	const bool news = !error && !overtaken && lifeline.ledger().noteCut(now);
	lifeline.endCut(error, overtaken);

	post.retryAt = now + retryInterval;
	post.finished = orphan && (lifeline.dark() || lifeline.deviceGone());
	if (post.finished && post.ward.deputy)
		post.ward.deputy->dismiss();
	return news && !orphan;
}

} // namespace ledpulse::guard
