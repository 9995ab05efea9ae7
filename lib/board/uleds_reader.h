// SPDX-License-Identifier: MIT
#pragma once

#include "board/board.h"
#include "json/document.h"

namespace ledpulse::board {

/// \a node is the value of "uleds". The rest of \a led has been read.
std::optional<Uleds> readUleds(const json::Node &node, const Led &led, Names &warnings);

} // namespace ledpulse::board
