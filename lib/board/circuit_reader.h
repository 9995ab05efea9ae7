// SPDX-License-Identifier: MIT
#pragma once

#include "board/board.h"
#include "board/catalog.h"
#include "board/pin_reader.h"
#include "json/fields.h"

namespace ledpulse::board {

/// The keys of an LED that readCircuit() reads.
Names circuitKeys();

/// Fills in the circuit, pins and scale of \a led, whose name must already be set.
void readCircuit(const json::Fields &fields, Catalog &catalog, PinReader &pins, Led &led,
                 Names &warnings);

} // namespace ledpulse::board
