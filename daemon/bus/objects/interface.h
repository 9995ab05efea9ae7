#pragma once

#include "daemon/bus/bus.h"
#include "daemon/bus/objects/reply.h"

namespace ledpulse::daemon {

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
	Interface(Bus &bus, const std::string &path)
	    : sdbus::AdaptorInterfaces<Adaptor>(bus.connection(), sdbus::ObjectPath(path)), bus_(bus)
	{
		this->registerAdaptor();
	}

	/// Replies to \a call with the error, or with the tuple that \a results gives at that time.
	template <typename... Values, typename Results = std::tuple<> (*)()>
	led::Completion
	replyTo(sdbus::Result<Values...> &&call, Results results = [] { return std::tuple(); })
	{
		if (!bus_.replyExpected())
			return {};
		return [call = std::make_shared<sdbus::Result<Values...>>(std::move(call)),
		        results](const led::RequestError *refusal) {
			sendIfPossible([&] {
				if (refusal)
					call->returnError(toBusError(*refusal));
				else
					std::apply([&](const auto &...values) { call->returnResults(values...); },
					           results());
			});
		};
	}

	Bus &bus_;
};

} // namespace ledpulse::daemon
