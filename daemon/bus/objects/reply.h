// SPDX-License-Identifier: MIT

// Helpers that turn a led::RequestError into a D-Bus error, and that send replies.

#pragma once

#include "daemon/bus/peer_tracker.h"
#include "dbus/compat.h"
#include "led/request_error.h"

namespace ledpulse::daemon {

/// The last part of the D-Bus error's name, such as "InvalidArgs" or "Busy".
std::string_view nameOf(led::RequestError::Reason reason);

sdbus::Error toBusError(const led::RequestError &error);

/// Runs \a request in a method handler, and rethrows a RequestError as the sdbus::Error that
/// sdbus-c++ turns into a reply.
template <typename Request>
auto withBusErrors(Request request)
{
	try {
		return request();
	} catch (const led::RequestError &error) {
		throw toBusError(error);
	}
}

/// Runs \a request after its method handler has returned, and passes a RequestError to \a done.
template <typename Request>
void replyOnError(const led::Completion &done, Request request)
{
	try {
		request();
	} catch (const led::RequestError &error) {
		if (done)
			done(&error);
	}
}

/// Throws Busy unless \a outcome is Tracked. \a cancelledText is the message for Cancelled.
void requireTracked(PeerTracker::Outcome outcome, const std::string &led,
                    std::string_view cancelledText);

/// Sends a reply or a signal. A lost connection is ignored here, since Bus reports it.
void sendIfPossible(const std::function<void()> &send);

} // namespace ledpulse::daemon
