// SPDX-License-Identifier: MIT
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "base/small_thread.h"
#include "daemon/event_loop.h"

namespace ledpulse::daemon {

/// A thread that runs blocking sysfs jobs one at a time, so that the event loop never waits for
/// them.
class Worker
{
public:
	/// A Job returns a Callback, which then runs on the main thread.
	using Callback = std::function<void()>;
	/// Runs on the worker's thread, and must not throw.
	using Job = std::function<Callback()>;

	explicit Worker(EventLoop &loop);
	Worker(const Worker &) = delete;
	Worker &operator=(const Worker &) = delete;
	/// Waits for the running job, and drops the queued ones.
	~Worker();

	void post(Job job);

private:
	void work();
	void runCallbacks();

	std::mutex mutex_;
	std::condition_variable posted_;
	std::deque<Job> jobs_;
	std::vector<Callback> callbacks_;
	bool stopping_ = false;

	EventFd done_;
	EventLoop::Watch doneWatch_;
	SmallThread thread_;
};

} // namespace ledpulse::daemon
