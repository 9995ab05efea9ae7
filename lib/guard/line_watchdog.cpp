// SPDX-License-Identifier: MIT
#include "guard/line_watchdog.h"

#include <algorithm>

namespace ledpulse::guard {

namespace {

/// The real-time thread gets this long to end a light by itself: after the light's deadline, and
/// after the main thread has stopped wanting it.
constexpr Duration deadlineGrace = 2ms;
constexpr Duration requestGrace = 5ms;

} // namespace

LineWatchdog::LineWatchdog(Clock &clock, const std::vector<WatchedLed> &leds)
    : clock_(clock), states_(leds.size())
{
	for (const WatchedLed &led : leds) {
		GuardState &state = states_[entries_.size()];
		state.attach(wakeup(), led.budgetRecord);
		entries_.push_back({.led = led, .state = &state});
	}
}

Time LineWatchdog::due() noexcept
{
	Time due = never;
	for (Entry &entry : entries_)
		due = std::min(due, dueAt(entry));
	return due;
}

void LineWatchdog::run(const OnCut &onCut) noexcept
{
	for (Entry &entry : entries_) {
		if (const Time due = dueAt(entry); due <= clock_.now() && cut(entry))
			onCut(entry.led.index);
	}
}

bool LineWatchdog::finished() const noexcept
{
	return std::ranges::all_of(entries_, &Entry::finished);
}

void LineWatchdog::markDaemonExiting() noexcept
{
	for (const Entry &entry : entries_)
		entry.state->markDaemonExiting();
	wakeup().post();
}

void LineWatchdog::markWriterDead() noexcept
{
	for (const Entry &entry : entries_)
		entry.state->markWriterDead();
}

Time LineWatchdog::dueAt(Entry &entry) noexcept
{
	GuardState &state = *entry.state;
	// When the daemon exits, the lines are written low at once, even if they count as dark.
	if (state.daemonExiting())
		return entry.finished ? never : entry.retryAt;

	const Time now = clock_.now();
	entry.unwantedSince = state.unwanted() ? std::min(entry.unwantedSince, now) : never;

	const Time due =
	    std::min(later(state.deadline(), deadlineGrace), later(entry.unwantedSince, requestGrace));
	if (due <= now && (state.trySleep() || state.deviceGone()))
		return never;
	return std::max(due, entry.retryAt);
}

bool LineWatchdog::cut(Entry &entry) noexcept
{
	GuardState &state = *entry.state;
	BackupWriter *const backupWriter = entry.led.backupWriter;
	const bool exiting = state.daemonExiting();

	// The real-time thread may have replaced the overdue light with a valid one just now. It cannot
	// begin another raise after beginCut(), so check once more.
	const bool raiseUnderWay = state.beginCut();
	if (dueAt(entry) > clock_.now()) {
		state.cancelCut();
		return false;
	}

	if (backupWriter)
		backupWriter->arm(state);
	const int error = entry.led.darken();
	const Time now = clock_.now();
	const bool firstCut = !error && !raiseUnderWay && state.budgetRecord().noteCut(now);
	state.endCut(error, raiseUnderWay);

	entry.retryAt = now + retryInterval;
	entry.finished = exiting && (state.dark() || state.deviceGone());
	if (entry.finished && backupWriter)
		backupWriter->allowFinish();
	return firstCut && !exiting;
}

} // namespace ledpulse::guard
