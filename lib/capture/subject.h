// SPDX-License-Identifier: MIT
#pragma once

#include "capture/vcd_reader.h"
#include "chips/scale.h"
#include "sim/receiver.h"

namespace ledpulse::capture {

/// One chip in a capture, with the signals that are connected to it.
struct Subject {
	std::string name;
	chips::Circuit circuit;
	/// Every level that the circuit can reach, even above a limit that the board sets.
	chips::Scale scale;
	/// One for each control pin.
	std::vector<VcdReader::Signal> signals;
	/// The level before the capture, if the user knows it.
	std::optional<unsigned> startLevel;
	/// The time between the analyser's samples, if the user knows it.
	std::optional<Duration> samplePeriod;

	/// Whether the capture holds PWM as single edges, and not as duty cycles. A logic analyser
	/// records even a PWM channel that way.
	bool showsPwmEdges() const;
	/// Whether a missed or invalid burst leaves the chip's state unknown until a shutdown.
	bool keepsStateAcrossBursts() const
	{
		return circuit.usesFrames() || circuit.chip->counting.accumulates;
	}

	bool isFlashing(double microamps) const;
	/// Returns the nearest level, or nothing for the flash current.
	std::optional<unsigned> levelAt(double microamps) const;
	double percentAt(double microamps) const;
	/// Returns text such as "level 20, 62.5 %, 12.5 mA", "off" or "flash, 300 mA".
	std::string describe(double microamps) const;
};

/// Returns text such as "low of 42 us, allowed 5 us to 30 us".
std::string describe(const sim::Violation &violation);

} // namespace ledpulse::capture
