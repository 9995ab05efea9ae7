// SPDX-License-Identifier: MIT
#include "dbus/compat.h"

namespace ledpulse::dbus {

PollRequest pollRequest(const sdbus::IConnection &connection)
{
	const auto data = connection.getEventLoopPollData();
	return {data.fd, data.events,
	        data.timeout_usec == UINT64_MAX ? never : Time(data.getAbsoluteTimeout())};
}

bool dispatch(sdbus::IConnection &connection)
{
	return connection.processPendingRequest();
}

void requestName(sdbus::IConnection &connection, const std::string &name)
{
	connection.requestName(name);
}

sdbus::Error makeError(const std::string &name, const std::string &message)
{
	return {name, message};
}

std::unique_ptr<sdbus::IProxy> makeProxy(sdbus::IConnection &connection, const std::string &service,
                                         const std::string &path)
{
	return sdbus::createProxy(connection, service, path);
}

sdbus::MethodCall makeCall(sdbus::IProxy &proxy, const std::string &interface,
                           const std::string &method)
{
	return proxy.createMethodCall(interface, method);
}

sdbus::Slot addMatch(sdbus::IConnection &connection, const std::string &rule,
                     const std::function<void(sdbus::Message &)> &handler)
{
	return connection.addMatch(rule, handler);
}

std::string currentSender(const sdbus::IObject &object)
{
	return object.getCurrentlyProcessedMessage()->getSender();
}

void emitPropertiesChanged(sdbus::IObject &object, const char *interface,
                           const std::vector<std::string> &names)
{
	object.emitPropertiesChangedSignal(interface, names);
}

} // namespace ledpulse::dbus
