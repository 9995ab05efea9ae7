// SPDX-License-Identifier: MIT
#pragma once

#include <cerrno>

#include <semaphore.h>

#include "base/time.h"

namespace ledpulse {

/// Wakes one thread, even in another process if it is in shared memory. post() never blocks.
///
/// The timeout of waitUntil() expires in the timer interrupt. Under PREEMPT_RT, a TimerFd expires
/// in a kernel thread instead, which any busy real-time task can starve.
class Semaphore
{
public:
	Semaphore() { sem_init(&semaphore_, 1, 0); }
	Semaphore(const Semaphore &) = delete;
	Semaphore &operator=(const Semaphore &) = delete;
	~Semaphore() = default;

	void post() noexcept { sem_post(&semaphore_); }

	/// Consumes all pending posts, and returns whether there were any.
	bool clear() noexcept
	{
		bool posted = false;
		while (sem_trywait(&semaphore_) == 0)
			posted = true;
		return posted;
	}

	/// Returns whether post() was called before \a end, which may be `never`.
	bool waitUntil(Time end) noexcept
	{
		const timespec limit = toTimespec(end);
		int result = 0;
		do {
			result = end == never ? sem_wait(&semaphore_)
			                      : sem_clockwait(&semaphore_, CLOCK_MONOTONIC, &limit);
		} while (result < 0 && errno == EINTR);
		return clear() || result == 0;
	}

private:
	sem_t semaphore_{};
};

} // namespace ledpulse
