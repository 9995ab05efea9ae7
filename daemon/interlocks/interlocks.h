// SPDX-License-Identifier: MIT
#pragma once

#include <map>

#include "controller/controller.h"
#include "daemon/event_loop.h"
#include "daemon/interlocks/sensor.h"

namespace ledpulse::daemon {

/// Keeps each flash off unless every one of its sensors has a recent reading that is safe.
class Interlocks
{
public:
	/// Must be constructed before the LEDs start. It waits briefly for the first readings, so that
	/// a flash with safe readings is usable at once. A board without interlocks starts no thread or
	/// timer.
	Interlocks(controller::Controller &controller, EventLoop &loop);

private:
	void awaitFirstReadings() const;
	std::string whyTripped(const board::Interlock &interlock, Time &expiry) const;
	void evaluate();

	Timers &timers_;
	std::vector<flash::FlashLed *> flashes_;
	std::shared_ptr<EventFd> eventFd_ = std::make_shared<EventFd>();
	/// The key is the path of the sensor's file.
	std::map<std::string, Sensor> sensors_;
	EventLoop::Watch watch_;
	Timer expiryTimer_;
};

} // namespace ledpulse::daemon
