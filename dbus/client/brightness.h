// SPDX-License-Identifier: MIT

// The grammar of `set`, which is brightnessctl's, with currents added. These pure functions
// promise:
//  - a step moves at least one level in its direction, unless the level is at that end of the
//  range;
//  - a positive percentage or current is never off;
//  - a step down by percent or current ends at the dimmest lit level;
//  - the text of showPercent() or showMilliamps() parses back to the same level.

#pragma once

#include "dbus/client/output.h"

namespace ledpulse::client {

/// The current in microamps at each level, rising from 0 at level 0. All entries are 0 if the
/// current is not known.
using Levels = std::vector<uint32_t>;

struct Amount {
	/// A percentage refers to the top level's number, and not to its current.
	enum class Unit : uint8_t { Level, Percent, Microamps };

	double size = 0;
	Unit unit = Unit::Level;
	/// +1 or -1 for a step, else 0.
	int direction = 0;
};

/// Parses "7", "50%" or "12mA", with an optional + or - before or after. Throws Status::Usage.
Amount parseAmount(std::string_view text);

/// Returns the result of applying \a amount to \a level. Throws Status::Usage if an absolute amount
/// is above the top level, or if \a amount is a current and \a levels has none.
unsigned levelFor(const Amount &amount, const Levels &levels, unsigned level);

/// Formats the level as "64%", with just enough decimals to distinguish it from its neighbours.
std::string showPercent(const Levels &levels, unsigned level);

inline bool currentKnown(const Levels &levels)
{
	return levels.back() > 0;
}

/// Formats the level as "12.5mA". Throws Status::Usage if the current is not known.
std::string showMilliamps(const Levels &levels, unsigned level);

Json::Members levelMembers(const std::string &name, const Levels &levels, unsigned level);

} // namespace ledpulse::client
