// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>
#include <array>

#include "base/time.h"

namespace ledpulse::flash {

/// Estimates how long an operation takes on this board when it is slow, leaving out stalls.
class Latency
{
public:
	explicit Latency(Duration assumed = {}) : usual_(assumed) {}

	/// The third slowest of the last 32 samples, or a slower one while there are fewer than eight.
	Duration usual() const noexcept { return usual_; }

	void add(Duration sample) noexcept
	{
		if (sample > stall)
			return;
		recent_[static_cast<size_t>(count_++ % recent_.size())] = sample;

		auto sorted = recent_;
		const auto outliers = static_cast<size_t>(std::min<uint64_t>(count_ / 4, 2));
		std::ranges::partial_sort(sorted, std::next(sorted.begin(), 3), std::greater());
		usual_ = outliers > 0 ? sorted[outliers] : std::max(usual_, sample);
	}

private:
	/// A longer sample is a stall, which does not predict the next sample and is ignored.
	static constexpr Duration stall = 1ms;

	std::array<Duration, 32> recent_{};
	uint64_t count_ = 0;
	Duration usual_;
};

} // namespace ledpulse::flash
