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
	// Asked of the kernel, since pthreads would repeat what it was last told.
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
	// Two timers. The alarm is absolute, so time spent stopped is not added to it. But under
	// PREEMPT_RT it expires in a kernel thread that can be starved, which ppoll's own does not.
	if (std::exchange(alarmSetTo_, until) != until)
		alarm_.set(until);

	const EventFd &bell = scheduler_.commandEvent();
	inputs_.assign({{bell.fd(), POLLIN, 0}, {alarm_.fd(), POLLIN, 0}});
	scheduler_.addInputs(inputs_);

	const timespec left = toTimespec(Time(std::max(0ns, until - clock.now())));
	ppoll(inputs_.data(), inputs_.size(), until == never ? nullptr : &left, nullptr);
	if (inputs_.front().revents)
		bell.clear();
}

} // namespace ledpulse::realtime
