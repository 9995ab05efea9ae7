// SPDX-License-Identifier: MIT
#include "connection.h"

#include "dbus/names.h"
#include "probe.h"

namespace ledpulse::bench {

int checkBus(int result)
{
	if (result < 0)
		fail("the bus failed: {}", errorText(-result));
	return result;
}

namespace {

BusHandle openBus(const std::string &address)
{
	sd_bus *bus = nullptr;
	checkBus(sd_bus_new(&bus));
	BusHandle handle(bus, sd_bus_close_unref);
	checkBus(sd_bus_set_address(bus, address.c_str()));
	checkBus(sd_bus_set_bus_client(bus, 1));
	checkBus(sd_bus_start(bus));
	return handle;
}

} // namespace

Connection::Connection(const std::string &address) : bus_(openBus(address))
{
	if (call(message(dbus::managerPath, method::ping)).refused)
		fail("{} does not answer at {}", dbus::serviceName, address);
}

RoundTrip Connection::call(const Message &message) const
{
	const Time sent = systemClock.now();
	const int result = sd_bus_call(get(), message.get(), 0, nullptr, nullptr);
	return {sent, systemClock.now(), result < 0};
}

unsigned Connection::maxBrightness(const std::string &path) const
{
	uint32_t level = 0;
	checkBus(sd_bus_get_property_trivial(get(), dbus::serviceName, path.c_str(), "io.ledpulse1.Led",
	                                     "MaxBrightness", nullptr, 'u', &level));
	return level;
}

Message Connection::emptyMessage(const std::string &path, const Method &method) const
{
	sd_bus_message *message = nullptr;
	checkBus(sd_bus_message_new_method_call(get(), &message, dbus::serviceName, path.c_str(),
	                                        method.interface, method.name));
	return {message, sd_bus_message_unref};
}

} // namespace ledpulse::bench
