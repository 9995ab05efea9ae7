// SPDX-License-Identifier: MIT
#include "realtime/thread.h"

#include <algorithm>
#include <utility>

#include <sched.h>

#include "realtime/policy.h"

namespace ledpulse::realtime {

Thread::Thread(Scheduler &scheduler, Options options)
    : scheduler_(scheduler), options_(std::move(options))
{
	inputs_.reserve(scheduler.capacity() + 2);
	thread_.emplace(options_.name, [this] { run(); });
	id_.wait(0);
}

Thread::~Thread()
{
	stopping_ = true;
	scheduler_.commandEvent().signal();
}

std::pair<std::string, int> Thread::scheduling() const
{
	// Ask the kernel, because pthread_getschedparam() may return cached values.
	sched_param parameters{};
	sched_getparam(id_, &parameters);
	const int policy = sched_getscheduler(id_) & ~SCHED_RESET_ON_FORK;
	if (policy == SCHED_FIFO || policy == SCHED_RR)
		return {policy == SCHED_FIFO ? "SCHED_FIFO" : "SCHED_RR", parameters.sched_priority};
	return {"SCHED_OTHER", 0};
}

void Thread::run() noexcept
{
	if (options_.cpu)
		cpuError_ = pinToCpu(*options_.cpu);
	if (options_.priority)
		priorityError_ = enterRealtime(options_.priority);
	if (options_.onStart)
		options_.onStart();
	id_ = gettid();
	id_.notify_one();

	while (!stopping_)
		wait(scheduler_.pass());
}

void Thread::wait(Time until) noexcept
{
	Clock &clock = scheduler_.clock();
	if (until <= clock.now())
		return;

	if (options_.onIdle)
		options_.onIdle();
	// The wait uses two timers. timer_ is absolute, so time that the process spends stopped does
	// not extend the wait. Under PREEMPT_RT, however, timer_ expires in a kernel thread that can be
	// starved, and the timeout of ppoll() does not.
	timer_.set(until);

	const EventFd &commandEvent = scheduler_.commandEvent();
	inputs_.assign({{commandEvent.fd(), POLLIN, 0}, {timer_.fd(), POLLIN, 0}});
	scheduler_.addInputs(inputs_);

	const timespec left = toTimespec(Time(std::max(0ns, until - clock.now())));
	ppoll(inputs_.data(), inputs_.size(), until == never ? nullptr : &left, nullptr);
	if (inputs_.front().revents)
		commandEvent.clear();
}

} // namespace ledpulse::realtime
