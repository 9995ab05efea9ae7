// SPDX-License-Identifier: MIT
#include "dbus/names.h"

#include <cstdlib>
#include <memory>

#include <systemd/sd-bus.h>

namespace ledpulse::dbus {

namespace {

std::string pathOf(const char *parent, const std::string &name)
{
	char *path = nullptr;
	if (sd_bus_path_encode(parent, name.c_str(), &path) < 0)
		throw std::bad_alloc();
	return std::unique_ptr<char, void (*)(void *)>(path, free).get();
}

} // namespace

std::string ledPath(const std::string &name)
{
	return pathOf("/io/ledpulse1/leds", name);
}

std::string groupPath(const std::string &name)
{
	return pathOf("/io/ledpulse1/groups", name);
}

} // namespace ledpulse::dbus
