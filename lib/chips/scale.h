// SPDX-License-Identifier: MIT

// The brightness scale of a circuit: which levels it can reach, and at what current.

#pragma once

#include "chips/chip.h"

namespace ledpulse::chips {

/// How long each control pin is high in every period.
using Setting = std::array<Duration, maxPins>;

struct Scale {
	/// The current at each brightness, from 0 up. All are 0 if the current is unknown.
	std::vector<uint32_t> microamps;
	/// The setting for each brightness. It is empty for a single-wire chip and for a flash.
	std::vector<Setting> settings;
	/// The share of the full current at each brightness, even if that current is unknown. Shares
	/// that come from a table of duty cycles may repeat or fall.
	std::vector<double> shares{};

	unsigned maxLevel() const { return static_cast<unsigned>(microamps.size() - 1); }
	bool currentKnown() const { return microamps.back() > 0; }

	/// Whether current is in proportion to brightness.
	bool linear() const;

	/// Drops the levels that draw more than \a limit. The current must be known.
	void limitTo(double limit);
};

Scale scaleOf(const Circuit &circuit);

/// The level whose setting is closest to \a setting. It is 0 only if \a setting leaves the LED off.
unsigned nearestLevel(const Circuit &circuit, const Scale &scale, const Setting &setting);

} // namespace ledpulse::chips
