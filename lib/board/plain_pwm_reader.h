// SPDX-License-Identifier: MIT
#pragma once

#include "chips/chip.h"
#include "json/fields.h"

namespace ledpulse::board {

/// The keys of an LED that readPlainPwm() reads.
Names plainPwmKeys();

/// Reads the levels and delays of a \a circuit whose pins and period are known.
void readPlainPwm(const json::Fields &fields, chips::Circuit &circuit, Names &warnings);

} // namespace ledpulse::board
