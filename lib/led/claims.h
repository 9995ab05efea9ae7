// SPDX-License-Identifier: MIT
#pragma once

#include <vector>

#include "base/timer.h"
#include "led/claim.h"

namespace ledpulse::led {

/// The live claims on one LED. This class ends claims that time out, and plays the winner's
/// trigger. A trigger counts time from its claim's start, so a hidden claim needs no frames.
class Claims
{
public:
	/// \a onChange runs when a time-out or a frame has changed something.
	Claims(Timers &timers, std::function<void()> onChange);

	/// Adds \a claim, replacing any claim of the same name.
	void put(Claim claim);
	/// Removes the claims for which \a ends is true, and returns whether there were any.
	bool endIf(const std::function<bool(const Claim &)> &ends);

	const std::vector<Claim> &live() const { return live_; }
	/// Increases whenever a claim is added or removed.
	uint64_t revision() const { return revision_; }
	/// Names and priorities, the winner first.
	std::vector<std::pair<std::string, int>> ranking() const;

private:
	void changed();
	/// Returns whether the winner's level has changed.
	bool playFrame();

	Timers &timers_;
	std::function<void()> onChange_;
	Timer frameTimer_;
	Timer expiryTimer_;
	std::vector<Claim> live_;
	uint64_t revision_ = 0;
};

} // namespace ledpulse::led
