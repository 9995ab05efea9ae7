// SPDX-License-Identifier: MIT
#include "daemon/threads.h"

#include <spdlog/spdlog.h>
#include <systemd/sd-daemon.h>

#include "realtime/memory.h"

namespace ledpulse::daemon {

Threads::Threads(controller::Controller &controller, const realtime::Thread::Options &options,
                 EventLoop &loop, Notifier &notifier)
    : timers_(loop.timers()), notifier_(notifier),
      watchdogTimer_(timers_, [this] { feedWatchdog(); })
{
	start(controller.realtimeScheduler(), options, loop);

	// A write on a bit-banged bus can spin, so these threads rank below the first.
	realtime::Thread::Options sleeping = options;
	sleeping.name = "ledpulse-rt-dev";
	sleeping.priority -= options.priority > 1 ? 1 : 0;
	for (auto &[devices, scheduler] : controller.sleepingSchedulers())
		start(scheduler, sleeping, loop);

	for (auto &[devices, scheduler] : controller.deviceSchedulers())
		start(scheduler, {.name = "ledpulse-device", .onIdle = options.onIdle}, loop);

	if (uint64_t microseconds = 0; sd_watchdog_enabled(0, &microseconds) > 0) {
		watchdogInterval_ = std::chrono::microseconds(microseconds) / 3;
		feedWatchdog();
	}
}

void Threads::start(realtime::Scheduler &scheduler, realtime::Thread::Options options,
                    EventLoop &loop)
{
	schedulers_.push_back(&scheduler);
	threads_.emplace_back(scheduler, std::move(options));
	watches_.emplace_back(loop, scheduler.statusFd(), [&scheduler] { scheduler.collect(); });
}

Names Threads::stuckPins() const
{
	Names pins;
	for (const realtime::Scheduler *scheduler : schedulers_) {
		if (const realtime::Job *job = scheduler->stuckIn())
			pins.push_back(job->pins);
	}
	return pins;
}

void Threads::lockMemoryAndCheck(const board::Realtime &realtime)
{
	Names failures;
	if (const int error = this->realtime().priorityError())
		failures.push_back(fmt::format(
		    "real-time priority {} was refused ({}; raise LimitRTPRIO= or ulimit -r, and on a kernel with CONFIG_RT_GROUP_SCHED give the cgroup cpu.rt_runtime_us)",
		    realtime.priority, errorText(error)));
	if (const int error = this->realtime().cpuError())
		failures.push_back(fmt::format("CPU {} cannot be used ({}; correct realtime.cpu)",
		                               realtime.cpu.value_or(0), errorText(error)));

	const int lockError = realtime::lockMemory();
	memoryLocked_ = lockError == 0;
	if (lockError)
		failures.push_back(
		    fmt::format("memory cannot be locked ({}; raise LimitMEMLOCK= or ulimit -l)",
		                errorText(lockError)));

	if (failures.empty())
		return;
	if (realtime.required)
		fail("{}, and the board sets realtime.required", join(failures, ", and "));
	spdlog::warn("{}; carrying on: every train is still checked, but more will be resent",
	             join(failures, ", and "));
}

void Threads::feedWatchdog()
{
	// Check only the first real-time thread. A hung device faults its own LEDs, and must not
	// restart the daemon.
	if (schedulers_.front()->ping())
		notifier_.send("WATCHDOG=1");
	watchdogTimer_.start(timers_.now() + watchdogInterval_);
}

} // namespace ledpulse::daemon
