// SPDX-License-Identifier: MIT
#include "daemon/guard/task_threads.h"

#include "realtime/policy.h"

namespace ledpulse::daemon {

TaskThreads::TaskThreads(const guard::Tasks &tasks, int priority, guard::Task::OnCut onCut,
                         std::function<void()> onFinished)
    : tasks_(tasks), onCut_(std::move(onCut)), onFinished_(std::move(onFinished)),
      arbiter_(tasks.size(), priority)
{
	try {
		for (size_t index = 0; index < tasks.size(); index++) {
			threads_.emplace_back("ledpulse-guard", [this, index, priority] {
				realtime::enterRealtime(priority + 1);
				run(index);
			});
		}
	} catch (const std::runtime_error &) {
		stop();
		throw;
	}
}

void TaskThreads::stop() noexcept
{
	stopping_ = true;
	for (const auto &task : tasks_)
		task->wakeup().post();
}

void TaskThreads::run(size_t index) noexcept
{
	guard::Task &task = *tasks_[index];

	while (!task.finished()) {
		if (stopping_)
			return;
		if (const Time due = task.due(); due > std::chrono::steady_clock::now()) {
			task.wakeup().waitUntil(due);
			continue;
		}

		arbiter_.beginWrite(index);
		task.run(onCut_);
		arbiter_.endWrite(index);
	}
	onFinished_();
}

} // namespace ledpulse::daemon
