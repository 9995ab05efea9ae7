// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "base/semaphore.h"
#include "base/shared_array.h"

namespace ledpulse::guard {

/// The work of one thread of the guard. A task says when it is due and never waits by itself, so
/// that the tests can run it on a simulated clock. daemon/guard/task_threads.cpp does the waiting.
class Task
{
public:
	/// Receives the index of an LED that has just been cut, so that the daemon can be told.
	using OnCut = std::function<void(size_t led)>;

	static constexpr Duration retryInterval = 2ms;

	virtual ~Task() = default;

	/// The time at which to call run().
	virtual Time due() noexcept = 0;
	virtual void run(const OnCut &onCut) noexcept = 0;
	/// Whether the daemon is exiting, and the task's lines are dark or their device is gone.
	virtual bool finished() const noexcept = 0;

	// Any thread may call the rest.

	/// This is posted whenever due() or finished() may have changed.
	Semaphore &wakeup() { return wakeup_[0]; }
	/// These pass on to each of the task's GuardStates.
	virtual void markDaemonExiting() noexcept { wakeup().post(); }
	virtual void markWriterDead() noexcept {}

private:
	SharedArray<Semaphore> wakeup_{1};
};

using Tasks = std::vector<std::unique_ptr<Task>>;

/// Makes the tasks turn every LED off and finish. Nothing can be lit afterwards.
inline void markDaemonExiting(const Tasks &tasks) noexcept
{
	for (const auto &task : tasks)
		task->markDaemonExiting();
}

/// The same, once no real-time thread exists any more.
inline void markWriterDead(const Tasks &tasks) noexcept
{
	for (const auto &task : tasks) {
		task->markDaemonExiting();
		task->markWriterDead();
	}
}

} // namespace ledpulse::guard
