// SPDX-License-Identifier: MIT
#pragma once

#include <optional>
#include <string>

#include "daemon/bus/async_call.h"

namespace ledpulse::daemon {

/// Tracks the owner of one bus name. It calls GetNameOwner once and then relies on
/// NameOwnerChanged, so owner() stays correct even while the bus does not read from the daemon. A
/// match on all names would wake the daemon for every client that connects.
class NameWatch
{
public:
	/// \a onChange runs when owner() is first known, and whenever it changes. It must not throw,
	/// and may destroy the NameWatch.
	NameWatch(sd_bus *bus, const std::string &name, std::function<void()> onChange);

	/// The owner's unique name. It is empty if there is no owner, if the bus has not replied yet,
	/// or if the match could not be added.
	std::string_view owner() const { return owner_ ? std::string_view(*owner_) : ""; }

private:
	void handleReply(sd_bus_message *reply);
	void handleSignal(sd_bus_message *signal);
	void checkMatch(sd_bus_message *reply);
	void setOwner(std::string_view owner);

	std::function<void()> onChange_;
	SlotHandle match_;
	AsyncCall getNameOwner_;
	std::optional<std::string> owner_;
};

} // namespace ledpulse::daemon
