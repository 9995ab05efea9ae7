// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>

namespace ledpulse::device {

/// Whether the device at \a path in sysfs sits under an I2C, SPI or USB bus. The kernel does not
/// tell user space whether a driver sleeps in a write, so it is assumed of every such device.
bool isOnSleepingBus(const std::filesystem::path &path);

} // namespace ledpulse::device
