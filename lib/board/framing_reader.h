// SPDX-License-Identifier: MIT
#pragma once

#include "chips/chip.h"
#include "json/fields.h"

namespace ledpulse::board {

/// The keys that only a pulse-width chip has.
Names framingKeys();

/// Reads and validates all of a pulse-width chip's facts but its levels and currents.
void readFraming(const json::Fields &fields, chips::Chip &chip);

} // namespace ledpulse::board
