// SPDX-License-Identifier: MIT

// Nothing drives a line before the daemon starts, and most kernels stop driving it when the daemon
// exits. The line's pull then decides whether the LED is lit, with no limit on time or current.

#pragma once

#include "board/board.h"
#include "json/document.h"

namespace ledpulse::board {

/// Warns about each control pin of \a led that may light the LED while undriven. \a lines is the
/// LED's "lines". Throws if a line's drive and pull could never turn a flash off.
void checkIdleState(const json::Node &lines, const Led &led, Names &warnings);

} // namespace ledpulse::board
