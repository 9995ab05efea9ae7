// SPDX-License-Identifier: MIT
#pragma once

#include "capture/subject.h"
#include "dbus/client/verb.h"

namespace ledpulse::client {

/// Returns the chips that the options of `decode` select, each with its signals in the capture.
std::vector<capture::Subject>
chooseSubjects(const Arguments &arguments, const std::vector<capture::VcdReader::Signal> &signals);

} // namespace ledpulse::client
