// SPDX-License-Identifier: MIT
#include "daemon/guard/priority_arbiter.h"

#include <thread>

#include <sched.h>
#include <unistd.h>

#include "realtime/policy.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration timeSlice = 500us;

/// Linux puts a thread whose priority is lowered at the front of its new run queue. This does not
/// use pthread_setschedparam(), because that takes a lock which the other thread may be holding.
void setPriority(pid_t thread, int priority)
{
	sched_param parameters{};
	parameters.sched_priority = priority;
	sched_setparam(thread, &parameters);
}

} // namespace

PriorityArbiter::PriorityArbiter(size_t count, int priority)
    : priority_(priority), writers_(count), thread_("ledpulse-guard", [this] { run(); })
{
}

PriorityArbiter::~PriorityArbiter()
{
	stopping_ = true;
	wakeup_.post();
}

void PriorityArbiter::beginWrite(size_t index) noexcept
{
	if (sched_getscheduler(0) != SCHED_FIFO || priority_ == 0)
		return;
	writers_[index] = gettid();
	wakeup_.post();
	setPriority(0, priority_);
}

void PriorityArbiter::endWrite(size_t index) noexcept
{
	if (!writers_[index])
		return;
	// Raise the priority before leaving the list, because nobody will raise it afterwards. Raise it
	// again, because the arbiter may have lowered it in between.
	setPriority(0, priority_ + 1);
	writers_[index] = 0;
	setPriority(0, priority_ + 1);
}

void PriorityArbiter::run() noexcept
{
	realtime::enterRealtime(priority_ + 1);

	while (!stopping_) {
		wakeup_.waitUntil(never);
		for (size_t index = 0, idle = 0; idle < writers_.size();
		     index = (index + 1) % writers_.size())
			idle = moveToFront(index) ? 0 : idle + 1;
	}
}

bool PriorityArbiter::moveToFront(size_t index) noexcept
{
	const pid_t writer = writers_[index];
	if (!writer)
		return false;

	setPriority(writer, priority_ + 1);
	setPriority(writer, priority_);
	// The writer may have finished meanwhile, and must not be left at the lower priority.
	if (!writers_[index])
		setPriority(writer, priority_ + 1);
	std::this_thread::sleep_for(timeSlice);
	return true;
}

} // namespace ledpulse::daemon
