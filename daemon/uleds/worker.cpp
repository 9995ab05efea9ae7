// SPDX-License-Identifier: MIT
#include "daemon/uleds/worker.h"

namespace ledpulse::daemon {

Worker::Worker(EventLoop &loop)
    : doneWatch_(loop, done_.fd(), [this] { runCallbacks(); }),
      thread_("ledpulse-sysfs", [this] { work(); })
{
}

Worker::~Worker()
{
	{
		const std::scoped_lock lock(mutex_);
		stopping_ = true;
	}
	posted_.notify_one();
}

void Worker::post(Job job)
{
	{
		const std::scoped_lock lock(mutex_);
		jobs_.push_back(std::move(job));
	}
	posted_.notify_one();
}

void Worker::work()
{
	std::unique_lock lock(mutex_);
	for (;;) {
		posted_.wait(lock, [this] { return stopping_ || !jobs_.empty(); });
		if (stopping_)
			return;
		const Job job = std::move(jobs_.front());
		jobs_.pop_front();

		lock.unlock();
		Callback callback = job();
		lock.lock();

		callbacks_.push_back(std::move(callback));
		done_.signal();
	}
}

void Worker::runCallbacks()
{
	done_.clear();
	std::vector<Callback> callbacks;
	{
		const std::scoped_lock lock(mutex_);
		callbacks.swap(callbacks_);
	}
	for (const Callback &callback : callbacks)
		callback();
}

} // namespace ledpulse::daemon
