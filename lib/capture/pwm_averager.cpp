// SPDX-License-Identifier: MIT
#include "capture/pwm_averager.h"

#include <cmath>

namespace ledpulse::capture {

namespace {

/// A cycle is an outlier if its mean differs from the run's by this share of the full current.
constexpr double outlierShare = 0.01;
constexpr unsigned outliersForNewRun = 3;

} // namespace

PwmAverager::PwmAverager(const chips::Circuit &circuit,
                         std::function<void(const sim::Burst &)> onBurst)
    : steadyAfter_(steadyAfter(circuit)), tolerance_(outlierShare * circuit.fullMicroamps),
      onBurst_(std::move(onBurst))
{
}

void PwmAverager::step(Time time, sim::Current current)
{
	advance(time);

	if (!current) {
		endRun();
		// Report an undefined current only once, until the pins have cycled or been idle.
		if (steppedAt_ == never || cycleStart_ != never)
			onBurst_({time, time, 0, {}});
		cycleStart_ = never;
	} else if (current_) {
		if (cycleStart_ != never)
			charge_ += *current_ * ratio(time - steppedAt_, 1s);
		if (*current > *current_) {
			if (cycleStart_ < time)
				addCycle(cycleStart_, time, charge_ / ratio(time - cycleStart_, 1s));
			cycleStart_ = time;
			charge_ = 0;
		}
	}
	current_ = current;
	steppedAt_ = time;
}

void PwmAverager::advance(Time time)
{
	if (steppedAt_ == never || time - steppedAt_ < steadyAfter_)
		return;

	endRun();
	if (current_)
		onBurst_({steppedAt_, steppedAt_, 0, current_});
	steppedAt_ = never;
	cycleStart_ = never;
}

void PwmAverager::addCycle(Time start, Time end, double mean)
{
	outliers_ = run_ && std::abs(mean - mean_) > tolerance_ ? outliers_ + 1 : 0;
	if (outliers_ == outliersForNewRun)
		endRun();
	if (!run_)
		run_ = sim::Burst{start, end, 0, {}};

	run_->end = end;
	run_->pulses++;
	if (outliers_ == 0)
		mean_ += (mean - mean_) / ++averaged_;
}

void PwmAverager::endRun()
{
	if (run_) {
		run_->current = mean_;
		onBurst_(*run_);
	}
	run_.reset();
	averaged_ = 0;
	outliers_ = 0;
}

} // namespace ledpulse::capture
