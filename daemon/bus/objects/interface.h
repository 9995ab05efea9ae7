// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/bus.h"
#include "daemon/bus/objects/reply.h"

namespace ledpulse::daemon {

/// One D-Bus interface of an object. It is registered for the lifetime of the instance.
template <typename Adaptor>
class Interface : public sdbus::AdaptorInterfaces<Adaptor>
{
public:
	Interface(const Interface &) = delete;
	Interface &operator=(const Interface &) = delete;
	virtual ~Interface() { this->unregisterAdaptor(); }

protected:
	/// Registering here is safe: calls arrive only from the event loop, after the derived class is
	/// built.
	Interface(Bus &bus, const std::string &path)
	    : sdbus::AdaptorInterfaces<Adaptor>(bus.connection(), sdbus::ObjectPath(path)), bus_(bus)
	{
		this->registerAdaptor();
	}

	/// Returns a Completion that replies to \a call, with the error or with the tuple that
	/// \a results returns at that time. The Completion is empty if the caller expects no reply.
	template <typename... Values, typename Results = std::tuple<> (*)()>
	led::Completion
	replyTo(sdbus::Result<Values...> &&call, Results results = [] { return std::tuple(); })
	{
		if (!bus_.replyExpected())
			return {};
		return [call = std::make_shared<sdbus::Result<Values...>>(std::move(call)),
		        results](const led::RequestError *error) {
			sendIfPossible([&] {
				if (error)
					call->returnError(toBusError(*error));
				else
					std::apply([&](const auto &...values) { call->returnResults(values...); },
					           results());
			});
		};
	}

	/// The unique bus name of the client whose call is being handled.
	std::string caller() { return dbus::currentSender(this->getObject()); }

	Bus &bus_;
};

} // namespace ledpulse::daemon
