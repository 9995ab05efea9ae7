// SPDX-License-Identifier: MIT
#pragma once

#include <string>

namespace ledpulse::dbus {

inline constexpr const char *serviceName = "io.ledpulse1";
inline constexpr const char *managerPath = "/io/ledpulse1";

/// The bus policy lets the members of this Unix group change the LEDs.
inline constexpr const char *clientGroup = "ledpulse";

/// These return the object path of an LED or a group.
std::string ledPath(const std::string &name);
std::string groupPath(const std::string &name);

} // namespace ledpulse::dbus
