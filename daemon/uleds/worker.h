#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>

#include "base/small_thread.h"
#include "daemon/event_loop.h"

namespace ledpulse::daemon {

/// A thread that does, one after another, what the main loop must not wait for.
class Worker
{
public:
	/// Runs on the main thread.
	using Sequel = std::function<void()>;
	/// Runs on the worker's thread, and must not throw.
	using Job = std::function<Sequel()>;

	explicit Worker(EventLoop &loop);
	Worker(const Worker &) = delete;
	Worker &operator=(const Worker &) = delete;
	/// Waits for the job in hand, and drops the rest.
	~Worker();

	void post(Job job);

private:
	void work();
	void runSequels();

	std::mutex mutex_;
	std::condition_variable posted_;
	std::deque<Job> jobs_;
	std::vector<Sequel> sequels_;
	bool stopping_ = false;

	EventFd done_;
	EventLoop::Watch doneWatch_;
	SmallThread thread_;
};

} // namespace ledpulse::daemon
