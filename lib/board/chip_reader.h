#pragma once

#include "board/document.h"
#include "chips/chip.h"

namespace ledpulse::board {

/// Reads and validates a chip's facts.
chips::Chip readChip(const std::string &name, const Node &facts);

/// The facts of \a base, with those of \a changes in their place.
Node overrideFacts(const Node &base, const Node &changes);

} // namespace ledpulse::board
