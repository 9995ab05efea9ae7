// SPDX-License-Identifier: MIT
#pragma once

#include "sim/receiver.h"

namespace ledpulse::capture {

/// Turns PWM edges into one burst for each run of cycles that have the same mean current.
class PwmAverager
{
public:
	PwmAverager(const chips::Circuit &circuit, std::function<void(const sim::Burst &)> onBurst);

	/// From \a time on, the current is \a current.
	void step(Time time, sim::Current current);
	/// Reports the pending run if the current has been steady for long enough by \a time.
	void advance(Time time);

	/// Pins that rest for this long have stopped switching.
	static Duration steadyAfter(const chips::Circuit &circuit) { return 4 * circuit.period; }

private:
	void addCycle(Time start, Time end, double mean);
	void endRun();

	Duration steadyAfter_;
	double tolerance_;
	std::function<void(const sim::Burst &)> onBurst_;

	sim::Current current_;
	/// The time of the last step(), or `never` once that step has been reported.
	Time steppedAt_ = never;

	/// A cycle runs from one rise of the current to the next.
	Time cycleStart_ = never;
	/// The charge of this cycle so far, in microamp-seconds.
	double charge_ = 0;

	std::optional<sim::Burst> run_;
	/// The mean current of the run's cycles, without the outliers.
	double mean_ = 0;
	unsigned averaged_ = 0;
	/// The number of outliers in a row. A few are late edges, and more are a new level.
	unsigned outliers_ = 0;
};

} // namespace ledpulse::capture
