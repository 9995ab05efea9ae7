// SPDX-License-Identifier: MIT
#include "daemon/uleds/uleds.h"

#include <fcntl.h>
#include <spdlog/spdlog.h>

#include "base/error.h"

namespace ledpulse::daemon {

namespace {

Fd openUleds()
{
	constexpr const char *path = "/dev/uleds";
	Fd fd(open(path, O_RDWR | O_NONBLOCK | O_CLOEXEC));
	if (!fd) {
		const int error = errno;
		spdlog::warn("no LED will appear in /sys/class/leds: cannot open {}: {}; {}", path,
		             errorText(error),
		             error == EACCES || error == EPERM
		                 ? "install ledpulse's udev rule"
		                 : "build the kernel with CONFIG_LEDS_USER, and load uleds");
	}
	return fd;
}

} // namespace

void Uleds::add(led::Led &led)
{
	const auto &config = led.config().uleds;
	if (!config || unavailable_)
		return;

	Fd fd = openUleds();
	unavailable_ = !fd;
	if (unavailable_)
		return;

	try {
		ClassDevice device(std::move(fd), config->name, led.maxBrightness());
		if (device.name() != config->name)
			spdlog::warn(R"({}: /sys/class/leds/{} is taken, so it appears as {}; choose another )"
			             R"("name" under "uleds")",
			             led.config().name, config->name, device.name());

		Worker &worker = worker_ ? *worker_ : worker_.emplace(loop_);
		mirrors_.emplace_back(led, std::move(device), config->setUp, loop_, worker);
	} catch (const std::system_error &error) {
		spdlog::warn("{} will not appear in /sys/class/leds: {}", config->name, error.what());
	}
}

void Uleds::suspend()
{
	for (Mirror &mirror : mirrors_)
		mirror.suspend();
}

} // namespace ledpulse::daemon
