// SPDX-License-Identifier: MIT
#pragma once

#include <spdlog/spdlog.h>

#include "daemon/event_loop.h"
#include "led/led.h"

namespace ledpulse::daemon {

/// Sends spdlog's messages to stderr, with syslog priority prefixes if stderr is the journal.
void setUpLogging();

/// Makes logging non-blocking. Until this call, logging blocks on stderr, so that no start-up error
/// is lost. Afterwards \a loop writes the backlog, and the result must be kept while \a loop runs.
[[nodiscard]] std::shared_ptr<void> makeLogNonBlocking(EventLoop &loop);

/// Logs each line of \a text as an error of its own, so that each has its priority.
void logErrorLines(std::string_view text);

/// Logs when a fault of \a led begins and when it ends.
void logFaults(led::Led &led);

} // namespace ledpulse::daemon
