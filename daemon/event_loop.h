// SPDX-License-Identifier: MIT
#pragma once

#include <exception>
#include <functional>
#include <memory>

#include <poll.h>
#include <systemd/sd-event.h>

#include "base/fd.h"
#include "base/timer.h"

namespace ledpulse::daemon {

/// The main thread's event loop, built on sd-event. Ready sources are dispatched in turn, so none
/// can starve another.
class EventLoop
{
public:
	/// Calls a handler whenever a file descriptor is ready, until the Watch is destroyed.
	class Watch
	{
	public:
		Watch(EventLoop &loop, int fd, std::function<void()> handler);
		Watch(const Watch &) = delete;
		Watch &operator=(const Watch &) = delete;
		~Watch() { sd_event_source_disable_unref(source_); }

		/// \a events is a poll() mask. A new Watch waits for POLLIN.
		void setEvents(short events);
		void disable() { sd_event_source_set_enabled(source_, SD_EVENT_OFF); }

	private:
		EventLoop &loop_;
		std::function<void()> handler_;
		sd_event_source *source_ = nullptr;
		short events_ = POLLIN;
	};

	explicit EventLoop(Clock &clock);

	Timers &timers() { return timers_; }

	/// \a hook runs each time before the loop waits.
	void beforeWaiting(std::function<void()> hook) { beforeWaiting_.push_back(std::move(hook)); }

	/// Runs until quit() is called. An exception from a handler ends the loop and is rethrown.
	void run();
	void quit() { running_ = false; }

private:
	std::unique_ptr<sd_event, sd_event *(*)(sd_event *)> event_;
	Timers timers_;
	TimerFd timerFd_;
	Time armedFor_ = never;
	Watch timerWatch_;
	std::vector<std::function<void()>> beforeWaiting_;
	std::exception_ptr thrown_;
	bool running_ = true;
};

/// Blocks the signals that ask the daemon to stop, and returns a descriptor to read them from.
/// It must be called before any thread is started.
Fd catchStopSignals();

} // namespace ledpulse::daemon
