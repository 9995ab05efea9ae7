// SPDX-License-Identifier: MIT
#pragma once

#include "board/board.h"

namespace ledpulse::flash {

/// Returns why a file with this \a content trips \a interlock. The result is empty only if the
/// content is one number within the interlock's bounds.
std::string whyTripped(const board::Interlock &interlock, std::string_view content);

} // namespace ledpulse::flash
