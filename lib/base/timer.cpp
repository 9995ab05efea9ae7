// SPDX-License-Identifier: MIT
#include "base/timer.h"

namespace ledpulse {

void Timers::runDue()
{
	for (const Time until = now(); next() <= until;) {
		Timer &timer = *pending_.begin()->second;
		timer.stop();
		timer.handler_();
	}
}

Timer::Timer(Timers &timers, std::function<void()> handler)
    : timers_(timers), handler_(std::move(handler))
{
}

void Timer::start(Time when)
{
	stop();
	if (when != never)
		entry_ = timers_.pending_.emplace(when, this);
}

void Timer::stop()
{
	if (entry_)
		timers_.pending_.erase(*entry_);
	entry_.reset();
}

} // namespace ledpulse
