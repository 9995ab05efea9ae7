// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "base/clock.h"

namespace ledpulse {

class Timer;

/// Holds all timers of one thread. The thread's event loop waits until next() and calls runDue().
class Timers
{
public:
	explicit Timers(Clock &clock) : clock_(clock) {}

	Clock &clock() const { return clock_; }
	Time now() const { return clock_.now(); }
	Time next() const { return pending_.empty() ? never : pending_.begin()->first; }
	void runDue();

private:
	friend class Timer;
	using Queue = std::multimap<Time, Timer *>;

	Clock &clock_;
	Queue pending_;
};

class Timer
{
public:
	Timer(Timers &timers, std::function<void()> handler);
	Timer(const Timer &) = delete;
	Timer &operator=(const Timer &) = delete;
	~Timer() { stop(); }

	/// Replaces any earlier setting. \a when may be `never`.
	void start(Time when);
	void stop();
	bool running() const { return entry_.has_value(); }
	Time due() const { return entry_ ? (*entry_)->first : never; }

private:
	friend class Timers;

	Timers &timers_;
	std::function<void()> handler_;
	std::optional<Timers::Queue::iterator> entry_;
};

} // namespace ledpulse
