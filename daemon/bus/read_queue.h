// SPDX-License-Identifier: MIT

// The bus policy lets any user read properties, and the bus does not limit how often. A flood of
// reads must not delay a request such as Stop, starve other readers, or fill the daemon's memory.
//
// ReadQueue therefore filters out each read that is expensive, or that arrives while replies are
// still unsent, and queues it. Bus releases the queued reads one at a time between other messages,
// round-robin by sender.

#pragma once

#include <list>
#include <map>
#include <string>

#include "daemon/bus/handles.h"

namespace ledpulse::daemon {

class ReadQueue
{
public:
	explicit ReadQueue(sd_bus *bus);
	ReadQueue(const ReadQueue &) = delete;
	ReadQueue &operator=(const ReadQueue &) = delete;

	bool empty() const { return bySender_.empty(); }

	/// Hands the next sender's oldest read back to sd-bus, which dispatches it like a new message.
	void releaseOne();

private:
	/// Returns true if sd-bus must not dispatch \a message.
	bool intercept(sd_bus_message *message);
	/// Returns false if the sender has too many reads waiting.
	bool enqueue(sd_bus_message *call);

	sd_bus *bus_;
	SlotHandle filter_;
	std::map<std::string, std::list<MessageHandle>> bySender_;
	std::string lastSender_;
	/// The read that releaseOne() has handed back, until intercept() has let it through.
	sd_bus_message *released_ = nullptr;
};

} // namespace ledpulse::daemon
