// SPDX-License-Identifier: MIT
#include "device/sysfs_bus.h"

namespace ledpulse::device {

bool isOnSleepingBus(const std::filesystem::path &path)
{
	std::error_code ignored;
	for (auto device = canonical(path, ignored); device.has_relative_path();
	     device = device.parent_path()) {
		const auto bus = read_symlink(device / "subsystem", ignored).filename();
		if (bus == "i2c" || bus == "spi" || bus == "usb")
			return true;
	}
	return false;
}

} // namespace ledpulse::device
