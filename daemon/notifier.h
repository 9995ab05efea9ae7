#pragma once

#include <set>
#include <string>

#include "base/timer.h"

namespace ledpulse::daemon {

/// sd_notify(), but it never waits for a service manager that is busy. It tries again later.
class Notifier
{
public:
	explicit Notifier(Timers &timers) : timers_(timers), timer_(timers, [this] { flush(); }) {}

	/// \a state is one assignment, such as "READY=1".
	void send(const std::string &state);

private:
	void flush();

	Timers &timers_;
	Timer timer_;
	std::set<std::string> unsent_;
};

} // namespace ledpulse::daemon
