// SPDX-License-Identifier: MIT
#pragma once

#include <list>

#include "daemon/guard/priority_arbiter.h"
#include "guard/task.h"

namespace ledpulse::daemon {

/// Runs each of the guard's tasks on a thread of its own, so that a write that hangs holds up no
/// other task. The threads wait one priority above the real-time thread.
class TaskThreads
{
public:
	/// \a priority is the real-time thread's. \a onFinished runs on each thread as its task ends.
	TaskThreads(const guard::Tasks &tasks, int priority, guard::Task::OnCut onCut,
	            std::function<void()> onFinished);
	TaskThreads(const TaskThreads &) = delete;
	TaskThreads &operator=(const TaskThreads &) = delete;
	/// Ends the threads, whether or not their tasks have finished.
	~TaskThreads() { stop(); }

private:
	void run(size_t index) noexcept;
	void stop() noexcept;

	const guard::Tasks &tasks_;
	guard::Task::OnCut onCut_;
	std::function<void()> onFinished_;
	std::atomic<bool> stopping_ = false;
	PriorityArbiter arbiter_;
	std::list<SmallThread> threads_;
};

} // namespace ledpulse::daemon
