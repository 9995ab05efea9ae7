// SPDX-License-Identifier: MIT
#include "dbus/compat.h"

namespace ledpulse::dbus {

PollRequest pollRequest(const sdbus::IConnection &connection)
{
	// data.eventFd is ignored. It lets other threads wake the loop, and no other thread uses the
	// bus.
	const auto data = connection.getEventLoopPollData();
	return {data.fd, data.events,
	        data.timeout == std::chrono::microseconds::max() ? never : Time(data.timeout)};
}

bool dispatch(sdbus::IConnection &connection)
{
	return connection.processPendingEvent();
}

void requestName(sdbus::IConnection &connection, const std::string &name)
{
	connection.requestName(sdbus::ServiceName(name));
}

sdbus::Error makeError(const std::string &name, const std::string &message)
{
	return {sdbus::Error::Name(name), message};
}

std::unique_ptr<sdbus::IProxy> makeProxy(sdbus::IConnection &connection, const std::string &service,
                                         const std::string &path)
{
	return sdbus::createProxy(connection, sdbus::ServiceName(service), sdbus::ObjectPath(path));
}

sdbus::MethodCall makeCall(sdbus::IProxy &proxy, const std::string &interface,
                           const std::string &method)
{
	return proxy.createMethodCall(sdbus::InterfaceName(interface), sdbus::MethodName(method));
}

sdbus::Slot addMatch(sdbus::IConnection &connection, const std::string &rule,
                     const std::function<void(sdbus::Message &)> &handler)
{
	return connection.addMatch(
	    rule, [handler](sdbus::Message message) { handler(message); }, sdbus::return_slot);
}

std::string currentSender(const sdbus::IObject &object)
{
	return object.getCurrentlyProcessedMessage().getSender();
}

void emitPropertiesChanged(sdbus::IObject &object, const char *interface,
                           const std::vector<std::string> &names)
{
	object.emitPropertiesChangedSignal(
	    interface, std::vector<sdbus::PropertyName>(names.begin(), names.end()));
}

} // namespace ledpulse::dbus
