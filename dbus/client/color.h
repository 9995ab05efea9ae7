// SPDX-License-Identifier: MIT
#pragma once

#include <cstdint>

#include "base/text.h"

namespace ledpulse::client {

/// Returns an intensity for each of an LED's \a colors. \a text is "#ff8000", "#f80", the name of a
/// colour or a component, or a comma-separated list of intensities. Throws Status::Usage if \a text
/// is malformed, or needs a component that the LED lacks.
std::vector<uint32_t> parseColor(std::string_view text, const Names &colors);

} // namespace ledpulse::client
