#pragma once

#include <vector>

#include "base/timer.h"
#include "led/claim.h"

namespace ledpulse::led {

/// The live claims on one LED. It ends those that time out, and plays the trigger of the winner.
/// A trigger counts from its claim's start, so one that is hidden needs no frames.
class Claims
{
public:
	/// \a onChange runs when a time-out or a frame has changed something.
	Claims(Timers &timers, std::function<void()> onChange);

	/// Replaces the claim of that name, if there is one.
	void put(Claim claim);
	/// Returns whether it has ended any.
	bool endIf(const std::function<bool(const Claim &)> &ends);

	const std::vector<Claim> &live() const { return live_; }
	/// Moves on whenever a claim comes or goes.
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
