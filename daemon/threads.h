// SPDX-License-Identifier: MIT
#pragma once

#include <list>

#include "controller/controller.h"
#include "daemon/event_loop.h"
#include "daemon/notifier.h"
#include "realtime/thread.h"

namespace ledpulse::daemon {

/// Owns the threads that run a Controller's schedulers. It collects their status from the event
/// loop, and feeds systemd's watchdog for as long as the real-time thread responds.
class Threads
{
public:
	/// \a options configure the real-time threads. options.onIdle also runs on the device threads.
	Threads(controller::Controller &controller, const realtime::Thread::Options &options,
	        EventLoop &loop, Notifier &notifier);

	/// Locks memory, so call it after start-up has made its allocations. If that or any setting in
	/// \a realtime has failed, it logs one warning, or throws if realtime.required is set.
	void lockMemoryAndCheck(const board::Realtime &realtime);

	const realtime::Thread &realtime() const { return threads_.front(); }
	bool memoryLocked() const { return memoryLocked_; }
	/// The pins of each LED that has a thread blocked in a write.
	Names stuckPins() const;

private:
	void start(realtime::Scheduler &scheduler, realtime::Thread::Options options, EventLoop &loop);
	void feedWatchdog();

	/// The real-time scheduler and its thread come first in these lists.
	std::vector<realtime::Scheduler *> schedulers_;
	std::list<realtime::Thread> threads_;
	std::list<EventLoop::Watch> watches_;
	bool memoryLocked_ = false;

	Timers &timers_;
	Notifier &notifier_;
	Timer watchdogTimer_;
	Duration watchdogInterval_{};
};

} // namespace ledpulse::daemon
