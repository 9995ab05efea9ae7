// SPDX-License-Identifier: MIT
#pragma once

#include "chips/chip.h"
#include "json/fields.h"

namespace ledpulse::board {

/// Short times are limited to 1 ms, because the real-time thread busy-waits through them.
inline constexpr json::Bounds shortMicroseconds{0.001, 1000};
inline constexpr json::Bounds longMicroseconds{0.001, 50'000};

/// Reads and validates a chip's facts.
chips::Chip readChip(const std::string &name, const json::Node &facts);

/// Returns the facts of \a base, overridden by those of \a changes.
json::Node overrideFacts(const json::Node &base, const json::Node &changes);

/// Reads a time in microseconds that the chip's facts must state.
Duration requiredTime(const json::Fields &fields, std::string_view key, json::Bounds bounds);

/// Throws unless \a time, which \a key states, is longer than \a other.
void expectLonger(const json::Fields &fields, std::string_view key, Duration time,
                  std::string_view otherName, Duration other);

} // namespace ledpulse::board
