// SPDX-License-Identifier: MIT
#include "realtime/policy.h"

#include <cerrno>

#include <pthread.h>
#include <sched.h>

namespace ledpulse::realtime {

int enterRealtime(int priority) noexcept
{
	sched_param parameters{};
	parameters.sched_priority = priority;
	return pthread_setschedparam(pthread_self(), SCHED_FIFO, &parameters);
}

int pinToCpu(unsigned cpu) noexcept
{
	cpu_set_t set;
	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	return sched_setaffinity(0, sizeof(set), &set) < 0 ? errno : 0;
}

} // namespace ledpulse::realtime
