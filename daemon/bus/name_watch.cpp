// SPDX-License-Identifier: MIT
#include "daemon/bus/name_watch.h"

#include <fmt/core.h>

namespace ledpulse::daemon {

NameWatch::NameWatch(sd_bus *bus, const std::string &name, std::function<void()> onChange)
    : onChange_(std::move(onChange)),
      getNameOwner_(bus, {driverName, driverPath, driverName, "GetNameOwner"},
                    [this](sd_bus_message *reply) { handleReply(reply); })
{
	const std::string rule = fmt::format(
	    "type='signal',sender='{0}',interface='{0}',member='NameOwnerChanged',arg0='{1}'",
	    driverName, name);
	const auto onSignal = [](sd_bus_message *signal, void *self, sd_bus_error *) noexcept {
		static_cast<NameWatch *>(self)->handleSignal(signal);
		return 0;
	};
	const auto onAdded = [](sd_bus_message *reply, void *self, sd_bus_error *) noexcept {
		static_cast<NameWatch *>(self)->checkMatch(reply);
		return 0;
	};

	// The bus handles AddMatch before GetNameOwner, so no change of owner can be missed.
	sd_bus_slot *match = nullptr;
	if (sd_bus_add_match_async(bus, &match, rule.c_str(), onSignal, onAdded, this) >= 0)
		getNameOwner_.send({name.c_str()});
	match_.reset(match);
}

void NameWatch::handleReply(sd_bus_message *reply)
{
	const char *owner = "";
	if (senderOf(reply) == driverName && !sd_bus_message_get_error(reply))
		sd_bus_message_read(reply, "s", &owner);
	setOwner(owner);
}

void NameWatch::handleSignal(sd_bus_message *signal)
{
	// Any client can address a signal to the daemon that passes the match, so check the sender.
	const char *owner = "";
	if (senderOf(signal) == driverName &&
	    sd_bus_message_read(signal, "sss", nullptr, nullptr, &owner) > 0)
		setOwner(owner);
}

/// Reports no owner if the bus rejected AddMatch, or did not reply within the connection's timeout.
void NameWatch::checkMatch(sd_bus_message *reply)
{
	if (!sd_bus_message_get_error(reply))
		return;
	getNameOwner_.cancel();
	match_.reset();
	setOwner("");
}

void NameWatch::setOwner(std::string_view owner)
{
	if (owner_ == owner)
		return;
	owner_ = owner;
	const auto onChange = onChange_;
	onChange();
}

} // namespace ledpulse::daemon
