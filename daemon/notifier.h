// SPDX-License-Identifier: MIT
#pragma once

#include <set>
#include <string>

#include "base/timer.h"

namespace ledpulse::daemon {

/// A non-blocking replacement for sd_notify(). sd_notify() sends on a blocking socket, so it would
/// stall the main thread whenever the service manager is busy and its socket's queue is full.
/// Notifier keeps the message instead, and retries from a timer.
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
