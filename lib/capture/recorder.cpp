// SPDX-License-Identifier: MIT
#include "capture/recorder.h"

#include <algorithm>
#include <utility>

#include <poll.h>

namespace ledpulse::capture {

namespace {

/// While changes keep coming, the recorder polls for them, so that the writers need not signal it.
constexpr int busyPollMilliseconds = 5;
/// How many changes may wait for a slow disk.
constexpr size_t maxUnwritten = 1 << 16;

std::vector<device::Pin> outputsOf(const board::Board &board)
{
	std::vector<device::Pin> pins;
	for (const board::Led &led : board.leds)
		pins.insert(pins.end(), led.pins.begin(), led.pins.end());
	for (const board::Supply &supply : board.supplies)
		pins.push_back(supply.pin);
	return pins;
}

} // namespace

Recorder::Recorder(const board::Board &board, device::Backend &backend, Clock &clock, Warn warn)
    : clock_(clock), warn_(std::move(warn)), signals_(outputsOf(board)),
      tap_(backend, clock, signals_)
{
	for (const board::Led &led : board.leds) {
		receivers_.push_back(sim::makeReceiver(led.circuit));
		for (size_t pin = 0; pin < led.pins.size(); pin++)
			routes_.push_back({receivers_.back().get(), pin});
	}
	routes_.resize(signals_.size());
}

Recorder::~Recorder()
{
	if (!thread_.joinable())
		return;

	stopping_ = true;
	wakeup_.signal();
	thread_.join();
	drain();
	writeTrace();
	if (trace_)
		trace_->advance(clock_.now());
	writeTrace();
}

void Recorder::start(const std::filesystem::path &trace)
{
	if (!trace.empty())
		trace_.emplace(trace, signals_);
	thread_ = std::thread(&Recorder::run, this);
}

void Recorder::wakeIfPending() noexcept
{
	if (asleep_ && tap_.changes().pushed() != drainedUpTo_ && asleep_.exchange(false))
		wakeup_.signal();
}

Recorder::Reading Recorder::read(size_t led)
{
	const std::scoped_lock lock(mutex_);
	// Read the clock before draining. If `now` were later than a change that is still queued, the
	// receiver would take the phase before that change to be too long.
	const Time now = clock_.now();
	if (drain())
		wakeup_.signal();
	return {receivers_[led]->currentAt(std::max(now, latest_)), receivers_[led]->violations()};
}

void Recorder::run()
{
	pthread_setname_np(pthread_self(), "ledpulse-trace");

	while (!stopping_) {
		bool busy = false;
		{
			const std::scoped_lock lock(mutex_);
			busy = drain();
		}
		writeTrace();

		asleep_ = !busy;
		wakeIfPending();
		pollfd wakeup{wakeup_.fd(), POLLIN, 0};
		if (poll(&wakeup, 1, busy ? busyPollMilliseconds : -1) > 0)
			wakeup_.clear();
	}
}

/// Returns whether there were changes, or more are being queued.
bool Recorder::drain()
{
	batch_.clear();
	// Two writers may queue their changes in the wrong order.
	while (const auto change = tap_.changes().pop())
		batch_.insert(std::ranges::upper_bound(batch_, change->time, {}, &Change::time), *change);
	drainedUpTo_ += static_cast<unsigned>(batch_.size());

	for (const Change &change : batch_) {
		Route &route = routes_[change.signal];
		if (std::exchange(route.value, change.value) == change.value)
			continue;

		latest_ = std::max(latest_, change.time);
		if (route.receiver)
			route.receiver->input(change.time, route.pin, change.value);
		if (unwritten_.size() < maxUnwritten)
			unwritten_.push_back(change);
		else
			lost_++;
	}

	lost_ += tap_.takeLosses();
	return !batch_.empty() || tap_.changes().pushed() != drainedUpTo_;
}

void Recorder::writeTrace()
{
	unsigned lost = 0;
	writing_.clear();
	{
		const std::scoped_lock lock(mutex_);
		writing_.swap(unwritten_);
		lost = std::exchange(lost_, 0);
	}

	if (trace_) {
		for (const Change &change : writing_)
			trace_->change(change.time, change.signal, change.value);
	}
	if (lost) {
		const std::string message = fmt::format("{} edges came too fast to be recorded", lost);
		warn_(message);
		if (trace_)
			trace_->comment(message);
	}
	if (const int error = trace_ ? trace_->flush() : 0) {
		warn_("the trace ends here, since it cannot be written: " + errorText(error));
		trace_.reset();
	}
}

} // namespace ledpulse::capture
