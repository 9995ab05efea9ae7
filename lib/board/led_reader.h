// SPDX-License-Identifier: MIT
#pragma once

#include "board/circuit_reader.h"

namespace ledpulse::board {

/// Reads one entry of "leds". Returns the LED's components, if it has any, and then the LED.
std::vector<Led> readLed(const json::Node &node, Catalog &catalog, PinReader &pins,
                         Names &warnings);

/// Returns a trigger's parameter as the text that sysfs would take.
std::string parameterText(const json::Node &node);

} // namespace ledpulse::board
