// SPDX-License-Identifier: MIT
#pragma once

#include <algorithm>

#include "base/time.h"

namespace ledpulse::channels {

/// Says when to try again to turn off an LED whose writes fail. Each pause is as long as the
/// failures have lasted so far, so a brief fault is mended soon and a dead line costs little.
class OffRetry
{
public:
	/// Notes an attempt that began at \a start and failed at \a end, and returns the time of the
	/// next.
	Time failed(Time start, Time end, Duration longestPause) noexcept
	{
		failingSince_ = std::min(failingSince_, end);
		// Even writes that fail slowly may take only a tenth of the thread's time.
		return end + std::max(std::clamp(end - failingSince_, shortestPause, longestPause),
		                      9 * (end - start));
	}

	bool failing() const noexcept { return failingSince_ != never; }
	void reset() noexcept { failingSince_ = never; }

private:
	static constexpr Duration shortestPause = 1ms;

	Time failingSince_ = never;
};

} // namespace ledpulse::channels
