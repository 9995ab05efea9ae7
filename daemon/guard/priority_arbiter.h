// A write may spin, so a thread of the guard writes at a lower priority than it waits at. There it
// would wait for good behind whatever else spins on its CPU, if it slept or was preempted half-way.
// So while writes are under way, each in turn is put at the head of that priority.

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
	/// Each of \a seats threads waits just above \a priority, which the real-time thread has.
	PriorityArbiter(size_t seats, int priority);
	PriorityArbiter(const PriorityArbiter &) = delete;
	PriorityArbiter &operator=(const PriorityArbiter &) = delete;
	~PriorityArbiter();

	/// For the thread of that \a seat, around its writes.
	void begin(size_t seat) noexcept;
	void end(size_t seat) noexcept;

private:
	void run() noexcept;
	/// Returns false if that thread is not writing.
	bool giveTurn(size_t seat) noexcept;

	int priority_;
	/// The id of each thread that is writing, and otherwise 0.
	std::vector<std::atomic<pid_t>> writers_;
	std::atomic<bool> leaving_ = false;
	Semaphore bell_;
	SmallThread thread_;
};

} // namespace ledpulse::daemon
