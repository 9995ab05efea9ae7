#pragma once

#include <optional>
#include <string>

#include "base/small_thread.h"
#include "realtime/scheduler.h"

namespace ledpulse::realtime {

/// Runs a scheduler for as long as it lives, and blocks while the scheduler has nothing to do.
class Thread
{
public:
	struct Options {
		std::string name;
		/// For SCHED_FIFO. Zero leaves the thread an ordinary one.
		int priority = 0;
		std::optional<unsigned> cpu;

		/// These run on the thread: as it starts, and each time before it blocks.
		std::function<void()> onStart;
		std::function<void()> onIdle;
	};

	/// Returns once onStart has run. A priority or CPU that is refused does not stop the thread.
	Thread(Scheduler &scheduler, Options options);
	Thread(const Thread &) = delete;
	Thread &operator=(const Thread &) = delete;
	~Thread();

	/// Zero, or the errno with which each was refused.
	int priorityError() const { return priorityError_; }
	int cpuError() const { return cpuError_; }

	/// What is in force now: "SCHED_FIFO", and its priority.
	std::pair<std::string, int> scheduling() const;

private:
	void run() noexcept;
	void wait(Time until) noexcept;

	Scheduler &scheduler_;
	Options options_;
	TimerFd alarm_;
	Time alarmSetTo_ = never;
	std::vector<pollfd> inputs_;

	std::atomic<pid_t> id_ = 0;
	std::atomic<bool> stopping_ = false;
	int priorityError_ = 0;
	int cpuError_ = 0;
	std::optional<SmallThread> thread_;
};

} // namespace ledpulse::realtime
