// How led/'s refusals become D-Bus errors.

#pragma once

#include "daemon/bus/peer_tracker.h"
#include "dbus/compat.h"
#include "led/request_error.h"

namespace ledpulse::daemon {

/// "InvalidArgs", "Busy", ...
std::string_view nameOf(led::RequestError::Reason reason);

sdbus::Error toBusError(const led::RequestError &refusal);

/// Runs a request inside a handler, where sdbus-c++ catches nothing but its own errors.
template <typename Request>
auto translated(Request request)
{
	try {
		return request();
	} catch (const led::RequestError &refusal) {
		throw toBusError(refusal);
	}
}

/// Runs a request after its handler has returned, when only \a done can take a refusal.
template <typename Request>
void answeringRefusals(const led::Completion &done, Request request)
{
	try {
		request();
	} catch (const led::RequestError &refusal) {
		if (done)
			done(&refusal);
	}
}

/// Refuses a request to light \a led unless it is tied. \a overtaken says what came first.
void requireTied(PeerTracker::Outcome outcome, const std::string &led, std::string_view overtaken);

/// Sends a reply or a signal. If the bus is gone, the event loop finds out and says so.
void sendIfPossible(const std::function<void()> &send);

} // namespace ledpulse::daemon
