#pragma once

#include "chips/chip.h"
#include "json/document.h"

namespace ledpulse::board {

/// Reads and validates a chip's facts.
chips::Chip readChip(const std::string &name, const json::Node &facts);

/// Returns the facts of \a base, overridden by those of \a changes.
json::Node overrideFacts(const json::Node &base, const json::Node &changes);

} // namespace ledpulse::board
