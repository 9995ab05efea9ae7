// SPDX-License-Identifier: MIT
#include "daemon/bus/objects/reply.h"

#include <array>

#include <spdlog/spdlog.h>

namespace ledpulse::daemon {

std::string_view nameOf(led::RequestError::Reason reason)
{
	constexpr std::array names{"InvalidArgs", "Busy",     "NotReady", "TooLate",
	                           "Timing",      "Hardware", "Ended"};
	return names.at(static_cast<size_t>(reason));
}

sdbus::Error toBusError(const led::RequestError &error)
{
	const bool standard = error.reason() == led::RequestError::Reason::InvalidArgs;
	return dbus::makeError(fmt::format("{}.Error.{}",
	                                   standard ? "org.freedesktop.DBus" : "io.ledpulse1",
	                                   nameOf(error.reason())),
	                       error.what());
}

void requireTracked(PeerTracker::Outcome outcome, const std::string &led,
                    std::string_view cancelledText)
{
	if (outcome != PeerTracker::Outcome::Tracked)
		led::reject(led, led::RequestError::Reason::Busy, "{}",
		            outcome == PeerTracker::Outcome::Cancelled
		                ? cancelledText
		                : "the bus does not confirm that the caller is still there");
}

void sendIfPossible(const std::function<void()> &send)
{
	try {
		send();
	} catch (const sdbus::Error &error) {
		spdlog::debug("a message was not sent: {}", error.what());
	}
}

} // namespace ledpulse::daemon
