#pragma once

#include "sim/receiver.h"

namespace ledpulse::capture {

/// PriorityArbiter the edges of PWM into one burst for each stretch of cycles with the same mean
/// current.
class PwmAverager
{
public:
	PwmAverager(const chips::Circuit &circuit, std::function<void(const sim::Burst &)> onBurst);

	/// From \a time on, the current is \a current.
	void step(Time time, sim::Current current);
	/// Nothing has happened up to \a time.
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
	/// `never` once the last step has been reported.
	Time steppedAt_ = never;

	/// A cycle runs from one rise of the current to the next.
	Time cycleStart_ = never;
	/// In microamps times seconds.
	double charge_ = 0;

	std::optional<sim::Burst> run_;
	/// Of the run's cycles that were no strays.
	double mean_ = 0;
	unsigned averaged_ = 0;
	/// The latest cycles, if they are off the run's mean: late edges, or else a new level.
	unsigned strays_ = 0;
};

} // namespace ledpulse::capture
