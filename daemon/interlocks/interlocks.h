#pragma once

#include <map>

#include "controller/controller.h"
#include "daemon/event_loop.h"
#include "daemon/interlocks/sensor.h"

namespace ledpulse::daemon {

/// Keeps each flash dark unless all of its sensors have said lately that it is safe.
class Interlocks
{
public:
	/// Before the LEDs start. Waits a moment for the first readings, so that a sound board is ready
	/// at once. A board without interlocks gets no thread, and no timer.
	Interlocks(controller::Controller &controller, EventLoop &loop);

private:
	void awaitFirstReadings() const;
	std::string whyTripped(const board::Interlock &interlock, Time &expiry) const;
	void judge();

	Timers &timers_;
	std::vector<flash::FlashLed *> flashes_;
	std::shared_ptr<EventFd> bell_ = std::make_shared<EventFd>();
	/// By their files.
	std::map<std::string, Sensor> sensors_;
	EventLoop::Watch watch_;
	Timer expiryTimer_;
};

} // namespace ledpulse::daemon
