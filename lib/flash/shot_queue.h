// SPDX-License-Identifier: MIT

// Says when the next shot of a request is due: at once, on a periodic schedule, or after an edge on
// the trigger line. The queue runs on the real-time thread, and does not know whether a shot may be
// lit.

#pragma once

#include <vector>

#include "flash/shots.h"

namespace ledpulse::flash {

class ShotQueue
{
public:
	/// Only a flash that has a trigger line needs room for its edges.
	explicit ShotQueue(bool hasTrigger) : starts_(hasTrigger ? maxEdges : 0) {}

	const Shots &shots() const noexcept { return shots_; }
	/// Starts a new request, or takes the changed schedule of the current one.
	void update(const Shots &shots) noexcept;

	/// The next shot. Its start is `never` while it waits for a trigger edge.
	PlannedShot next() const noexcept;
	/// Removes the shot that next() returns.
	void pop() noexcept;
	/// The start of the last shot that was popped, or the time given to skipTo().
	Time passed() const noexcept { return passed_; }
	/// Skips the periodic shots up to \a time, and returns their number.
	uint64_t skipTo(Time time) noexcept;

	bool awaitsEdges() const noexcept;
	/// When the wait for the next trigger edge times out.
	Time expiry() const noexcept { return expiry_; }
	/// Returns false if the edge should fire a shot, but the queue is full.
	[[nodiscard]] bool addEdge(Time edge, Duration leastDelay) noexcept;

private:
	/// This holds the edges of the longest delay of Follow at its highest rate, or all those of
	/// Arm.
	static constexpr size_t maxEdges = 1024;
	static_assert(maxEdges >= Shots::maxCount);

	Shots shots_;
	Time passed_;

	std::vector<Time> starts_;
	uint64_t added_ = 0;
	uint64_t popped_ = 0;
	Time expiry_ = never;
	/// The hold-off outlasts a request, so that a glitch cannot fire a flash that was armed again.
	Time heldOffUntil_;
};

} // namespace ledpulse::flash
