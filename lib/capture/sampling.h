// SPDX-License-Identifier: MIT

// A logic analyser sees a line only at its sample times. A phase that is shorter than the sample
// period may be missing from the capture, and any width may be wrong by almost one period. These
// classes estimate the period, and decide whether a decoded level or violation can be trusted.

#pragma once

#include "capture/subject.h"

namespace ledpulse::capture {

/// Finds the greatest common divisor of the times between a capture's changes. A file may count in
/// nanoseconds although it was sampled once a microsecond, and only this divisor shows that.
class Grid
{
public:
	void see(Time time);

	/// Returns zero until at least \a changes changes have been seen.
	Duration step(uint64_t changes) const;

private:
	Time last_ = never;
	uint64_t changes_ = 0;
	/// The first interval is kept apart, because the start of a capture need not lie on the grid.
	/// step() uses it only while there are few changes.
	Duration first_{};
	Duration later_{};
};

/// Judges how far the sampling of a capture can be trusted for one chip.
class Sampling
{
public:
	enum class Verdict : uint8_t {
		Sure,
		/// The samples could have missed an edge, but nothing suggests that they did.
		Likely,
		TooCoarse,
	};

	Sampling(const Subject &subject, const VcdReader::Timing &timing, const Grid &grid);

	/// Records an edge on one of the chip's pins, which ended a low or a high of \a width.
	void notePhase(Duration width, bool low);
	/// Whether the sampling alone may have made \a violation appear.
	bool explains(const sim::Violation &violation);
	/// Judges \a burst by the phases that notePhase() has recorded since the last burst.
	Verdict judge(const sim::Burst &burst);

	/// The sample rate that would have removed the doubt in the last verdict.
	uint64_t neededHertz() const { return neededHertz_; }

private:
	Duration declaredPeriod() const;
	Duration period(bool pulses) const;
	Verdict verdictAt(Duration period) const;
	Verdict verdictOn(const sim::Burst &burst) const;

	const Subject &subject_;
	const Grid &grid_;
	VcdReader::Timing timing_;
	/// The shortest phase that matters to the chip, or `forever` if no phase does.
	Duration shortest_;

	Duration narrowest_ = forever;
	unsigned narrowestCount_ = 0;
	/// A phase has been within a sample of a limit, on either side.
	bool nearLimit_ = false;
	/// The chip's state has been unknown since a burst that was too coarse.
	bool stateUnknown_ = false;
	uint64_t neededHertz_ = 0;
};

} // namespace ledpulse::capture
