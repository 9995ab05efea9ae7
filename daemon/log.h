#pragma once

#include <spdlog/spdlog.h>

#include "led/led.h"

namespace ledpulse::daemon {

/// Sends spdlog's messages to stderr, with journal priorities if that leads to the journal.
void setUpLogging();

/// Logs each line of \a text as an error of its own, so that each has its priority.
void logErrorLines(std::string_view text);

/// Logs when a fault of \a led begins and when it ends.
void logFaults(led::Led &led);

} // namespace ledpulse::daemon
