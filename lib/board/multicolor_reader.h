// SPDX-License-Identifier: MIT
#pragma once

#include "board/circuit_reader.h"

namespace ledpulse::board {

/// Whether "chip" is "multicolor". Returns false if the board defines a chip of that name.
bool isMulticolor(const json::Fields &fields, Catalog &catalog);

/// Returns the components, named NAME.COLOR, and then the LED itself, which has no pins.
std::vector<Led> readMulticolor(const json::Fields &fields, const std::string &name,
                                Catalog &catalog, PinReader &pins, Names &warnings);

} // namespace ledpulse::board
