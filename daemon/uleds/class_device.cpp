// SPDX-License-Identifier: MIT
#include "daemon/uleds/class_device.h"

#include <array>

#include <fcntl.h>
#include <linux/uleds.h>

#include "base/error.h"

namespace ledpulse::daemon {

namespace {

Fd openPath(const std::filesystem::path &path, int flags)
{
	return Fd(open(path.c_str(), flags | O_CLOEXEC));
}

/// The kernel adds a suffix to a name that is taken, without telling the caller. Predict that
/// suffix, because writing under the requested name would change another driver's LED.
std::filesystem::path freeDirectory(const std::string &name)
{
	const std::filesystem::path leds = "/sys/class/leds";
	std::filesystem::path directory = leds / name;
	for (unsigned number = 1; openPath(directory, O_PATH); number++)
		directory = leds / fmt::format("{}_{}", name, number);
	return directory;
}

} // namespace

ClassDevice::ClassDevice(Fd uleds, const std::string &name, unsigned maxLevel)
    : uleds_(std::move(uleds)), directory_(freeDirectory(name))
{
	uleds_user_dev device{};
	name.copy(std::data(device.name), sizeof(device.name) - 1);
	device.max_brightness = static_cast<int>(maxLevel);
	checked(write(fd(), &device, sizeof(device)), "the kernel refuses it");
}

std::optional<unsigned> ClassDevice::takeLevel() const
{
	unsigned level = 0;
	return read(fd(), &level, sizeof(level)) == sizeof(level) ? std::optional(level) : std::nullopt;
}

bool ClassDevice::hasTrigger() const
{
	// The file lists all triggers, starting with "none", and puts the active one in brackets.
	constexpr std::string_view inactiveNone = "none";
	std::array<char, inactiveNone.size()> start{};
	const Fd file = openPath(directory_ / "trigger", O_RDONLY);
	return file && read(file.get(), start.data(), start.size()) > 0 &&
	       std::string_view(start.data(), start.size()) == inactiveNone;
}

void ClassDevice::set(const board::SysfsAttribute &attribute) const
{
	const std::filesystem::path path = directory_ / attribute.name;
	const std::string text = attribute.value + '\n';
	const Fd file = openPath(path, O_WRONLY);
	if (const int error = file ? writeAll(file, text) : errno)
		throw std::system_error(
		    error, std::generic_category(),
		    fmt::format("cannot write {} to {}", quote(attribute.value), path.string()));
}

} // namespace ledpulse::daemon
