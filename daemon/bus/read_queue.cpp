// SPDX-License-Identifier: MIT
#include "daemon/bus/read_queue.h"

#include "base/error.h"

namespace ledpulse::daemon {

namespace {

/// The senders share this many queue entries equally, but each gets at least one.
constexpr size_t sharedEntries = 1024;
/// This is more than the connections that dbus-daemon or dbus-broker allows one user by default.
constexpr size_t maxSenders = 8192;

/// No object path or member name is this long. A longer one would take up memory in the queue.
constexpr size_t maxNameSize = 1024;

/// Whether the arguments are at most two short strings, as those of every read are.
bool isSmall(sd_bus_message *call)
{
	const std::string_view signature = orEmpty(sd_bus_message_get_signature(call, 1));
	bool small = std::string_view("ss").starts_with(signature) &&
	             orEmpty(sd_bus_message_get_path(call)).size() < maxNameSize;
	for (size_t i = 0; small && i < signature.size(); i++) {
		const char *text = nullptr;
		sd_bus_message_read_basic(call, 's', static_cast<void *>(&text));
		small = orEmpty(text).size() < maxNameSize;
	}
	sd_bus_message_rewind(call, 1);
	return small;
}

/// A read is any call that io.ledpulse1.conf allows to every user, whether or not its member
/// exists.
bool isRead(sd_bus_message *message)
{
	return sd_bus_message_is_method_call(message, nullptr, nullptr) > 0 &&
	       orEmpty(sd_bus_message_get_interface(message)).starts_with("org.freedesktop.DBus.") &&
	       sd_bus_message_is_method_call(message, "org.freedesktop.DBus.Properties", "Set") <= 0;
}

bool isExpensive(sd_bus_message *read)
{
	const std::string_view member = orEmpty(sd_bus_message_get_member(read));
	return member == "GetManagedObjects" || member == "GetAll" || member == "Introspect";
}

} // namespace

ReadQueue::ReadQueue(sd_bus *bus) : bus_(bus)
{
	const auto trampoline = [](sd_bus_message *message, void *self, sd_bus_error *) noexcept {
		return static_cast<ReadQueue *>(self)->intercept(message) ? 1 : 0;
	};
	sd_bus_slot *filter = nullptr;
	if (const int result = sd_bus_add_filter(bus, &filter, trampoline, this); result < 0)
		fail("cannot filter the bus: {}", errorText(-result));
	filter_.reset(filter);
}

void ReadQueue::releaseOne()
{
	if (released_ || empty())
		return;

	auto next = bySender_.upper_bound(lastSender_);
	if (next == bySender_.end())
		next = bySender_.begin();
	auto &[sender, reads] = *next;
	lastSender_ = sender;

	if (sd_bus_enqueue_for_read(bus_, reads.front().get()) >= 0)
		released_ = reads.front().get();
	reads.pop_front();
	if (reads.empty())
		bySender_.erase(next);
}

bool ReadQueue::intercept(sd_bus_message *message)
{
	if (message == released_) {
		released_ = nullptr;
		return false;
	}

	if (!isRead(message))
		return false;
	if (sd_bus_message_get_expect_reply(message) <= 0)
		return true;

	// An error reply also uses memory until the bus accepts it, so send none while others are
	// unsent.
	const bool mayReply = unsentMessages(bus_) == 0;
	if (!isSmall(message)) {
		if (mayReply)
			sd_bus_reply_method_errorf(message, SD_BUS_ERROR_INVALID_ARGS,
			                           "a read takes at most two names, of under %zu bytes",
			                           maxNameSize);
		return true;
	}
	if (mayReply && !isExpensive(message))
		return false;
	if (!enqueue(message) && mayReply)
		sd_bus_reply_method_errorf(message, SD_BUS_ERROR_LIMITS_EXCEEDED,
		                           "too many of this client's reads are waiting already");
	return true;
}

bool ReadQueue::enqueue(sd_bus_message *call)
{
	if (bySender_.size() >= maxSenders)
		return false;
	auto &reads = bySender_[std::string(senderOf(call))];
	if (!reads.empty() && reads.size() >= sharedEntries / bySender_.size())
		return false;
	reads.emplace_back(sd_bus_message_ref(call));
	return true;
}

} // namespace ledpulse::daemon
