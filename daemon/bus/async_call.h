// SPDX-License-Identifier: MIT
#pragma once

#include <functional>

#include "daemon/bus/handles.h"

namespace ledpulse::daemon {

/// A D-Bus method call whose reply is handled later, from the event loop. The call has no timeout,
/// because the bus sends an error if the callee disconnects, and a slow bus may still deliver the
/// reply.
class AsyncCall
{
public:
	struct Method {
		const char *service;
		const char *path;
		const char *interface;
		const char *name;
	};

	/// \a onReply receives the reply or the error. It must not throw, and may destroy the
	/// AsyncCall.
	AsyncCall(sd_bus *bus, const Method &method, std::function<void(sd_bus_message *)> onReply)
	    : bus_(bus), method_(method), onReply_(std::move(onReply))
	{
	}
	AsyncCall(const AsyncCall &) = delete;
	AsyncCall &operator=(const AsyncCall &) = delete;

	/// Cancels the previous call, if any. A lost connection is ignored here, since Bus reports it.
	void send(std::initializer_list<const char *> arguments);
	void cancel() { slot_.reset(); }
	bool pending() const { return slot_ != nullptr; }

private:
	sd_bus *bus_;
	Method method_;
	std::function<void(sd_bus_message *)> onReply_;
	SlotHandle slot_;
};

} // namespace ledpulse::daemon
