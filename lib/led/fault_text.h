// Puts faults into words, which the real-time thread may not.

#pragma once

#include "board/board.h"
#include "channels/status.h"
#include "led/request_error.h"
#include "realtime/job.h"

namespace ledpulse::led {

/// Empty if there is no fault.
std::optional<RequestError> explain(const channels::Fault &fault, const board::Led &led);

/// Why \a channel has not answered an order in time, and then what becomes of that order.
RequestError explainSilence(const realtime::Job &channel, const board::Led &led,
                            std::string_view outcome);

/// "line "GPIO27" (camera.tf) or line "GPIO22" (camera.sel)".
std::string describePins(const board::Led &led);

} // namespace ledpulse::led
