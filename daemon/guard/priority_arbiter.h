// SPDX-License-Identifier: MIT

// Shares a CPU between the guard's threads while they write, because a write can spin in the
// kernel. For example, gpio-pca953x on an i2c-gpio bus spins for 100 ms in sclhi() of i2c-algo-bit
// when a chip holds the clock low. Under SCHED_FIFO, such a write would keep every other thread of
// the same priority from turning its flash off. SCHED_RR would not help, since its time slice is
// 100 ms too.
//
// So a thread waits one priority above the real-time thread, and drops to that thread's priority
// while it writes. A thread that wakes can then always preempt a write. While writes are under way,
// the arbiter moves each writer in turn to the front of the run queue for 500 us.

#pragma once

#include <atomic>
#include <vector>

#include <sys/types.h>

#include "base/semaphore.h"
#include "base/small_thread.h"

namespace ledpulse::daemon {

class PriorityArbiter
{
public:
	/// \a count is the number of threads, and \a priority is that of the real-time thread.
	PriorityArbiter(size_t count, int priority);
	PriorityArbiter(const PriorityArbiter &) = delete;
	PriorityArbiter &operator=(const PriorityArbiter &) = delete;
	~PriorityArbiter();

	/// The thread with that \a index calls these around its writes.
	void beginWrite(size_t index) noexcept;
	void endWrite(size_t index) noexcept;

private:
	void run() noexcept;
	/// Returns false if that thread is not writing.
	bool moveToFront(size_t index) noexcept;

	int priority_;
	/// For each thread, its id while it is writing, and otherwise 0.
	std::vector<std::atomic<pid_t>> writers_;
	std::atomic<bool> stopping_ = false;
	Semaphore wakeup_;
	SmallThread thread_;
};

} // namespace ledpulse::daemon
