#pragma once

#include <cerrno>

#include <semaphore.h>

#include "base/time.h"

namespace ledpulse {

/// Wakes one thread, also from another process if it lies in shared memory. Ringing never blocks.
///
/// Its time-out expires in the timer's interrupt. Under PREEMPT_RT that of an TimerFd expires in a
/// kernel thread, which any busy real-time task can starve.
class Semaphore
{
public:
	Semaphore() { sem_init(&semaphore_, 1, 0); }
	Semaphore(const Semaphore &) = delete;
	Semaphore &operator=(const Semaphore &) = delete;
	~Semaphore() = default;

	void post() noexcept { sem_post(&semaphore_); }

	/// Takes all rings so far, and returns whether there were any.
	bool clear() noexcept
	{
		bool rung = false;
		while (sem_trywait(&semaphore_) == 0)
			rung = true;
		return rung;
	}

	/// Returns whether it was rung before \a end, which may be `never`.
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
