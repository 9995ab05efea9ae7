// SPDX-License-Identifier: MIT
#include "daemon/event_loop.h"

#include <csignal>
#include <utility>

#include <sys/signalfd.h>

#include "base/error.h"

namespace ledpulse::daemon {

namespace {

void checkEventCall(int result)
{
	if (result < 0)
		fail("the event loop failed: {}", errorText(-result));
}

sd_event *newEvent()
{
	sd_event *event = nullptr;
	checkEventCall(sd_event_new(&event));
	return event;
}

} // namespace

EventLoop::Watch::Watch(EventLoop &loop, int fd, std::function<void()> handler)
    : loop_(loop), handler_(std::move(handler))
{
	const auto trampoline = [](sd_event_source *, int, uint32_t, void *self) {
		const Watch &watch = *static_cast<Watch *>(self);
		try {
			watch.handler_();
		} catch (...) {
			watch.loop_.thrown_ = std::current_exception();
		}
		return 0;
	};
	checkEventCall(sd_event_add_io(loop.event_.get(), &source_, fd, EPOLLIN, trampoline, this));
}

void EventLoop::Watch::setEvents(short events)
{
	if (std::exchange(events_, events) != events)
		checkEventCall(sd_event_source_set_io_events(source_, static_cast<uint32_t>(events)));
}

EventLoop::EventLoop(Clock &clock)
    : event_(newEvent(), sd_event_unref), timers_(clock), timerWatch_(*this, timerFd_.fd(), [this] {
	      // Make run() rearm the expired timerFd_, even if the next deadline is the same.
	      armedFor_ = Time::min();
	      timers_.runDue();
      })
{
}

void EventLoop::run()
{
	while (running_) {
		for (const auto &hook : beforeWaiting_)
			hook();
		if (std::exchange(armedFor_, timers_.next()) != timers_.next())
			timerFd_.set(armedFor_);

		checkEventCall(sd_event_run(event_.get(), UINT64_MAX));
		if (thrown_)
			std::rethrow_exception(thrown_);
	}
}

Fd catchStopSignals()
{
	sigset_t signals;
	sigemptyset(&signals);
	for (const int number : {SIGTERM, SIGINT, SIGHUP})
		sigaddset(&signals, number);
	pthread_sigmask(SIG_BLOCK, &signals, nullptr);
	return Fd(checked(signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK), "signalfd"));
}

} // namespace ledpulse::daemon
