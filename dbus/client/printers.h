// SPDX-License-Identifier: MIT

// Output that several verbs share.

#pragma once

#include "dbus/client/service.h"

namespace ledpulse::client {

void printClaims(const std::string &name, const Claims &claims, bool json);

void printShot(const std::string &name, const Shot &shot, bool json);

} // namespace ledpulse::client
