// SPDX-License-Identifier: MIT

// Predicts when a camera's next frames come, from timestamps that jitter and drift.

#pragma once

#include <algorithm>
#include <deque>
#include <vector>

#include "base/time.h"

namespace ledpulse::example {

/// Fits a straight line to the latest frames. The fit uses medians, so one late timestamp does not
/// move it, but it follows once most of the frames have a new period or phase.
class FramePredictor
{
public:
	/// \a sequence must count dropped frames too, as V4L2 and libcamera do.
	void add(uint32_t sequence, Time time)
	{
		if (!samples_.empty() &&
		    (sequence <= samples_.back().sequence || time <= samples_.back().time))
			samples_.clear();
		samples_.push_back({sequence, time});
		if (samples_.size() > window)
			samples_.pop_front();
	}

	/// period() and nextAfter() may be called only while this is true.
	bool isSteady() const { return samples_.size() > window / 2; }

	Duration period() const
	{
		constexpr size_t apart = window / 4;
		std::vector<Duration> periods;
		for (size_t i = apart; i < samples_.size(); i++) {
			const Sample &earlier = samples_[i - apart];
			periods.push_back((samples_[i].time - earlier.time) /
			                  (samples_[i].sequence - earlier.sequence));
		}
		return median(periods);
	}

	/// Returns the first predicted frame time after both \a earliest and the last frame added.
	Time nextAfter(Time earliest) const
	{
		const Duration step = period();
		std::vector<Time> estimates;
		for (auto sample = samples_.end() - phaseWindow; sample != samples_.end(); ++sample)
			estimates.push_back(sample->time +
			                    step * (samples_.back().sequence - sample->sequence));
		const Time last = median(estimates);
		return last + step * (std::max(earliest - last, Duration()) / step + 1);
	}

private:
	static constexpr size_t window = 16;
	/// The phase is estimated from only this many frames, so that it recovers soon after a shift.
	static constexpr ptrdiff_t phaseWindow = 5;

	struct Sample {
		uint32_t sequence;
		Time time;
	};

	template <typename Value>
	static Value median(std::vector<Value> &values)
	{
		std::ranges::sort(values);
		return values[(values.size() - 1) / 2];
	}

	std::deque<Sample> samples_;
};

} // namespace ledpulse::example
