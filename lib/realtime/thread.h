// SPDX-License-Identifier: MIT
#pragma once

#include <optional>
#include <string>

#include "base/small_thread.h"
#include "realtime/scheduler.h"

namespace ledpulse::realtime {

/// Runs a scheduler on a thread of its own, which sleeps while the scheduler has nothing to do.
class Thread
{
public:
	struct Options {
		std::string name;
		/// The SCHED_FIFO priority. Zero leaves the scheduling policy unchanged.
		int priority = 0;
		std::optional<unsigned> cpu;

		/// The thread calls onStart when it starts, and onIdle each time before it blocks.
		std::function<void()> onStart;
		std::function<void()> onIdle;
	};

	/// Returns after onStart has run. The thread runs even if its priority or CPU cannot be set.
	Thread(Scheduler &scheduler, Options options);
	Thread(const Thread &) = delete;
	Thread &operator=(const Thread &) = delete;
	~Thread();

	/// The errno from setting the priority or the CPU, or zero on success.
	int priorityError() const { return priorityError_; }
	int cpuError() const { return cpuError_; }

	/// The thread's current policy, such as "SCHED_FIFO", and its priority.
	std::pair<std::string, int> scheduling() const;

private:
	void run() noexcept;
	void wait(Time until) noexcept;

	Scheduler &scheduler_;
	Options options_;
	TimerFd timer_;
	std::vector<pollfd> inputs_;

	std::atomic<pid_t> id_ = 0;
	std::atomic<bool> stopping_ = false;
	int priorityError_ = 0;
	int cpuError_ = 0;
	std::optional<SmallThread> thread_;
};

} // namespace ledpulse::realtime
