#pragma once

#include <list>

#include "daemon/event_loop.h"
#include "led/controller.h"

namespace ledpulse::daemon {

/// Shows the LEDs that ask for it under /sys/class/leds, and passes on what is written there.
/// uleds carries nothing the other way.
class Uleds
{
public:
	/// Warns once if the kernel has no uleds.
	Uleds(const led::Controller &controller, EventLoop &loop);

private:
	struct Device {
		Device(Fd opened, led::Led &led, EventLoop &loop);
		std::optional<unsigned> readLevel() const;

		Fd fd;
		EventLoop::Watch watch;
	};

	std::list<Device> devices_;
};

} // namespace ledpulse::daemon
