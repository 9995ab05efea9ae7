// SPDX-License-Identifier: MIT
#pragma once

#include <list>

#include "daemon/uleds/mirror.h"

namespace ledpulse::daemon {

/// Exposes the LEDs that have "uleds" in the board file under /sys/class/leds. It must outlive
/// them.
class Uleds
{
public:
	explicit Uleds(EventLoop &loop) : loop_(loop) {}

	/// \a led must have been started. A failure is only a warning, given once if /dev/uleds is
	/// unusable.
	void add(led::Led &led);
	/// Call this when the system is going to sleep.
	void suspend();

private:
	EventLoop &loop_;
	bool unavailable_ = false;
	std::list<Mirror> mirrors_;
	/// Declared last, so that its thread stops before mirrors_ is destroyed.
	std::optional<Worker> worker_;
};

} // namespace ledpulse::daemon
