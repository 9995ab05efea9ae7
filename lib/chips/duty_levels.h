// SPDX-License-Identifier: MIT

// The levels of plain PWM. The arithmetic, rounding included, is that of the kernel's leds-pwm and
// pwm-backlight, so that a board's numbers mean what they did in its device tree.

#pragma once

#include <cstdint>
#include <vector>

#include "base/time.h"

namespace ledpulse::chips {

using DutyLevels = std::vector<uint32_t>;

/// Returns the levels from 0 to \a top.
DutyLevels linearLevels(unsigned top);

/// Returns even steps of CIE 1931 lightness, in nanoseconds of \a period. Only level 0 is zero.
DutyLevels cie1931Levels(unsigned top, Duration period);

/// Divides each gap of \a table into \a steps. With zero steps, the table is returned unchanged.
DutyLevels interpolate(const DutyLevels &table, unsigned steps);

/// The high time in each period for \a level out of \a largest.
Duration dutyCycle(uint32_t level, uint32_t largest, Duration period);

} // namespace ledpulse::chips
