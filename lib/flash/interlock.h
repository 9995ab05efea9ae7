#pragma once

#include "board/board.h"

namespace ledpulse::flash {

/// Why a file with this \a content trips \a interlock. Empty only if it holds one number, and that
/// is within the bounds.
std::string whyTripped(const board::Interlock &interlock, std::string_view content);

} // namespace ledpulse::flash
