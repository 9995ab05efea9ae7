#include "daemon/guard/priority_arbiter.h"

#include <thread>

#include <sched.h>
#include <unistd.h>

#include "realtime/policy.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration turn = 500us;

/// A thread that is lowered goes to the head of its new priority. Unlike pthreads, this takes no
/// lock that the thread itself may hold.
void setPriority(pid_t thread, int priority)
{
	sched_param parameters{};
	parameters.sched_priority = priority;
	sched_setparam(thread, &parameters);
}

} // namespace

PriorityArbiter::PriorityArbiter(size_t seats, int priority)
    : priority_(priority), writers_(seats), thread_("ledpulse-guard", [this] { run(); })
{
}

PriorityArbiter::~PriorityArbiter()
{
	leaving_ = true;
	bell_.post();
}

void PriorityArbiter::begin(size_t seat) noexcept
{
	if (sched_getscheduler(0) != SCHED_FIFO || priority_ == 0)
		return;
	writers_[seat] = gettid();
	bell_.post();
	setPriority(0, priority_);
}

void PriorityArbiter::end(size_t seat) noexcept
{
	if (!writers_[seat])
		return;
	// First, since it gets no turn once it has left its seat. Again, since it may just have had
	// one.
	setPriority(0, priority_ + 1);
	writers_[seat] = 0;
	setPriority(0, priority_ + 1);
}

void PriorityArbiter::run() noexcept
{
	realtime::enterRealtime(priority_ + 1);

	while (!leaving_) {
		bell_.waitUntil(never);
		for (size_t seat = 0, idle = 0; idle < writers_.size(); seat = (seat + 1) % writers_.size())
			idle = giveTurn(seat) ? 0 : idle + 1;
	}
}

bool PriorityArbiter::giveTurn(size_t seat) noexcept
{
	const pid_t writer = writers_[seat];
	if (!writer)
		return false;

	setPriority(writer, priority_ + 1);
	setPriority(writer, priority_);
	if (!writers_[seat])
		setPriority(writer, priority_ + 1);
	std::this_thread::sleep_for(turn);
	return true;
}

} // namespace ledpulse::daemon
