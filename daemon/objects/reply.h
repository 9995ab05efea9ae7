// How led/'s refusals and completions become D-Bus errors and replies.

#pragma once

#include "dbus/seam.h"
#include "led/refusal.h"

namespace ledpulse::daemon
{

/// An interface of an object, registered for as long as this lives.
template <typename Adaptor>
class Interface : public sdbus::AdaptorInterfaces<Adaptor>
{
public:
	Interface(const Interface &) = delete;
	Interface &operator=(const Interface &) = delete;
	virtual ~Interface() { this->unregisterAdaptor(); }

protected:
	/// No call can arrive before the event loop runs, by when the derived class is whole.
	Interface(sdbus::IConnection &connection, const std::string &path)
	    : sdbus::AdaptorInterfaces<Adaptor>(connection, sdbus::ObjectPath(path))
	{
		this->registerAdaptor();
	}
};

/// "InvalidArgs", "Busy", ...
std::string_view nameOf(led::Refusal::Reason reason);

sdbus::Error toBusError(const led::Refusal &refusal);

/// Runs a request inside a handler, where sdbus-c++ catches nothing but its own errors.
template <typename Request>
auto translated(Request request)
{
	try {
		return request();
	} catch (const led::Refusal &refusal) {
		throw toBusError(refusal);
	}
}

/// Sends a reply or a signal. If the bus is gone, the event loop finds out and says so.
void sendIfPossible(const std::function<void()> &send);

/// Replies to \a call with the error, or with the tuple that \a results gives at that time.
template <typename... Values, typename Results = std::tuple<> (*)()>
led::Completion
replyTo(sdbus::Result<Values...> &&call, Results results = [] { return std::tuple(); })
{
	return [call = std::make_shared<sdbus::Result<Values...>>(std::move(call)),
	        results](const led::Refusal *refusal) {
		sendIfPossible([&] {
			if (refusal)
				call->returnError(toBusError(*refusal));
			else
				std::apply([&](const auto &...values) { call->returnResults(values...); },
				           results());
		});
	};
}

} // namespace ledpulse::daemon
