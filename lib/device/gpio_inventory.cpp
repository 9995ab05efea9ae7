// SPDX-License-Identifier: MIT
#include "device/gpio_inventory.h"

#include <span>

#include <dirent.h>
#include <sys/stat.h>

#include "base/error.h"

namespace ledpulse::device {

namespace {

Names chipPaths()
{
	dirent **entries = nullptr;
	const auto isChip = [](const dirent *entry) {
		return std::string_view(entry->d_name).starts_with("gpiochip") ? 1 : 0;
	};
	const int count = checked(scandir("/dev", &entries, isChip, alphasort), "/dev");

	Names paths;
	for (dirent *entry : std::span(entries, static_cast<size_t>(count))) {
		paths.push_back(std::string("/dev/") + entry->d_name);
		free(entry);
	}
	free(static_cast<void *>(entries));
	return paths;
}

std::optional<dev_t> deviceNumber(const std::string &path)
{
	struct stat status{};
	if (stat(path.c_str(), &status) < 0 || !S_ISCHR(status.st_mode))
		return std::nullopt;
	return status.st_rdev;
}

std::string describe(const GpioChip &device)
{
	return fmt::format("{} ({})", device.name(), device.label());
}

} // namespace

std::string describe(const Location &location)
{
	return fmt::format("line {} of {}", location.offset, describe(*location.device));
}

GpioInventory::GpioInventory()
{
	for (const std::string &path : chipPaths()) {
		const auto number = deviceNumber(path);
		if (!number || devices_.contains(*number))
			continue;
		try {
			const GpioChip &device = devices_.emplace(*number, GpioChip(path)).first->second;
			for (unsigned offset = 0; offset < device.lineCount(); offset++) {
				if (std::string name = device.line(offset).name; !name.empty())
					names_.emplace(std::move(name), Location{&device, offset});
			}
		} catch (const std::system_error &error) {
			unreadable_.push_back(fmt::format("{} ({})", path, error.code().message()));
			forbidden_ |= error.code().value() == EACCES || error.code().value() == EPERM;
		}
	}
}

Location GpioInventory::find(const Pin &pin) const
{
	const GpioChip *chip = pin.chip.empty() ? nullptr : &findChip(pin);

	if (chip && pin.name.empty()) {
		if (pin.offset >= chip->lineCount())
			fail("{} not found: {} has only {} lines; correct the offset", describe(pin),
			     describe(*chip), chip->lineCount());
		return {chip, pin.offset};
	}

	Location found;
	Names matches;
	for (auto [entry, end] = names_.equal_range(pin.name); entry != end; ++entry) {
		if (!chip || entry->second.device == chip) {
			found = entry->second;
			matches.push_back(describe(found));
		}
	}

	constexpr const char *fix =
	    R"(gpioinfo lists the names; give an unnamed line as { "chip": LABEL, "offset": N })";
	if (matches.empty() && chip)
		fail("{} not found; {}", describe(pin), fix);
	if (matches.empty())
		throw MissingChip(whyMissing(describe(pin), fix));
	if (matches.size() > 1)
		fail(R"({} is ambiguous: it names {}; give "chip" and "offset")", describe(pin),
		     join(matches, " and "));
	return found;
}

const GpioChip &GpioInventory::findChip(const Pin &pin) const
{
	// A name under /dev may be a link, as a Pi 5's gpiochip4 is.
	const auto wanted = deviceNumber(pin.chip.starts_with('/') ? pin.chip : "/dev/" + pin.chip);

	const GpioChip *found = nullptr;
	Names all;
	Names matches;
	for (const auto &[number, device] : devices_) {
		all.push_back(describe(device));
		if (wanted == number || device.label() == pin.chip || device.name() == pin.chip) {
			found = &device;
			matches.push_back(describe(device));
		}
	}

	if (!found)
		throw MissingChip(
		    whyMissing("GPIO chip " + quote(pin.chip), "this machine has " + join(all)));
	if (matches.size() > 1)
		fail("GPIO chip {} is ambiguous: it names {}; give the chip's path", quote(pin.chip),
		     join(matches, " and "));
	return *found;
}

std::string GpioInventory::whyMissing(const std::string &what, const std::string &fix) const
{
	if (forbidden_)
		return fmt::format(
		    "no permission to look for {}: cannot open {}; run as root, or as the service's "
		    "user with ledpulse's udev rule installed",
		    what, join(unreadable_));
	if (!unreadable_.empty())
		return fmt::format("{} not found, and cannot open {}", what, join(unreadable_));
	if (devices_.empty())
		return fmt::format(
		    "{} not found: this machine has no /dev/gpiochip*; load the GPIO driver, or try "
		    "ledpulsed --simulate",
		    what);
	return fmt::format("{} not found; {}", what, fix);
}

} // namespace ledpulse::device
