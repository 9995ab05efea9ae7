// SPDX-License-Identifier: MIT

// Turns a channel's faults into messages. The real-time thread cannot, because it must not
// allocate.

#pragma once

#include "board/board.h"
#include "channels/status.h"
#include "led/request_error.h"
#include "realtime/job.h"

namespace ledpulse::led {

/// Empty if there is no fault.
std::optional<RequestError> explain(const channels::Fault &fault, const board::Led &led);

/// The error for a command that \a channel has not answered in time. \a outcome ends the message,
/// and says what becomes of the command.
RequestError explainTimeout(const realtime::Job &channel, const board::Led &led,
                            std::string_view outcome);

/// For example: line "GPIO27" (camera.tf) or line "GPIO22" (camera.sel).
std::string describePins(const board::Led &led);

} // namespace ledpulse::led
