// SPDX-License-Identifier: MIT
#pragma once

#include "board/board.h"
#include "json/fields.h"

namespace ledpulse::board {

const Names &flashLimitKeys();

/// Reads the limits of a flash, after readCircuit(). Rejects these keys on any other kind of LED.
void readFlashLimits(const json::Fields &fields, Led &led);

} // namespace ledpulse::board
