#include "dbus/names.h"

#include <cstdlib>
#include <memory>

#include <systemd/sd-bus.h>

namespace ledpulse::dbus {

std::string ledPath(const std::string &name)
{
	char *path = nullptr;
	if (sd_bus_path_encode("/io/ledpulse1/leds", name.c_str(), &path) < 0)
		throw std::bad_alloc();
	return std::unique_ptr<char, void (*)(void *)>(path, free).get();
}

} // namespace ledpulse::dbus
