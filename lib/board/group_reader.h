// SPDX-License-Identifier: MIT
#pragma once

#include "board/board.h"
#include "json/document.h"

namespace ledpulse::board {

/// Reads the board's "groups". The members' triggers are checked later by led/, which defines them.
std::vector<Group> readGroups(const json::Node &node, const std::vector<Led> &leds);

} // namespace ledpulse::board
