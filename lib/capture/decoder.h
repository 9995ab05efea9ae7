// SPDX-License-Identifier: MIT

// Decodes a logic analyser's capture. decode() feeds the changes of a VCD file to one simulated
// chip for each Subject. It passes the resulting bursts and timing violations to the observers,
// after Sampling has judged whether the sample rate was high enough to trust them.

#pragma once

#include "capture/subject.h"

namespace ledpulse::capture {

/// A burst, together with the doubts that the capture leaves about it.
struct Decoded : sim::Burst {
	/// The current is unknown because the capture lacks the chip's history, not through a fault.
	bool pastUnknown = false;
	/// The capture ends before the chip has settled. The current assumes that no edge followed.
	bool assumed = false;
	/// The sample rate that would remove all doubt, or zero if there is no doubt. If the burst also
	/// has a current, that current is right only if the samples missed no edge.
	uint64_t neededHertz = 0;

	bool tooCoarse() const { return neededHertz > 0 && !current; }
};

class Observer
{
public:
	virtual ~Observer() = default;

	/// An empty value is x or z.
	virtual void onChange(const Subject & /*subject*/, size_t /*pin*/, Time /*time*/,
	                      std::optional<double> /*value*/)
	{
	}

	virtual void onBurst(const Subject &subject, const Decoded &burst) = 0;
	/// A violation is reported before the burst that contains it.
	virtual void onViolation(const Subject &subject, const sim::Violation &violation) = 0;
};

/// Reads to the end of the capture.
void decode(VcdReader &reader, const std::vector<Subject> &subjects,
            const std::vector<Observer *> &observers);

/// Returns text such as "10 MHz".
std::string showRate(uint64_t hertz);

/// Returns text such as "12 pulses: level 20, 62.5 %, 12.5 mA".
std::string describe(const Subject &subject, const Decoded &burst);

} // namespace ledpulse::capture
