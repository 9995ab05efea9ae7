#pragma once

#include <list>

#include "controller/controller.h"
#include "daemon/event_loop.h"
#include "daemon/notifier.h"
#include "realtime/thread.h"

namespace ledpulse::daemon {

/// The threads that run a controller's schedulers, tied to the event loop and to systemd's
/// watchdog.
class Threads
{
public:
	/// \a options are the real-time thread's. Their onIdle runs on the others too.
	Threads(controller::Controller &controller, const realtime::Thread::Options &options,
	        EventLoop &loop);

	/// Locks memory, once start-up has taken all that it will. Then warns, once, of whatever part
	/// of \a realtime was refused, or throws if the board requires it.
	void secure(const board::Realtime &realtime);

	const realtime::Thread &realtime() const { return threads_.front(); }
	bool memoryLocked() const { return memoryLocked_; }
	/// The pins of the LEDs in whose writes a thread is stuck.
	Names stuckPins() const;

private:
	void start(realtime::Scheduler &scheduler, realtime::Thread::Options options, EventLoop &loop);
	void feedWatchdog();

	/// The real-time one is first.
	std::vector<realtime::Scheduler *> schedulers_;
	std::list<realtime::Thread> threads_;
	std::list<EventLoop::Watch> watches_;
	bool memoryLocked_ = false;

	Timers &timers_;
	Notifier notifier_{timers_};
	Timer watchdogTimer_;
	Duration watchdogInterval_{};
};

} // namespace ledpulse::daemon
