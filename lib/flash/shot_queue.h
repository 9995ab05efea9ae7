// Says when the next shot of a request is due: at once, on a beat, or after a trigger edge. It
// knows nothing of whether a shot can be lit. For the real-time thread.

#pragma once

#include <vector>

#include "flash/shots.h"

namespace ledpulse::flash {

class ShotQueue
{
public:
	/// Only a flash that has a trigger line needs room for its edges.
	explicit ShotQueue(bool hasTrigger) : starts_(hasTrigger ? mostEdges : 0) {}

	const Shots &shots() const noexcept { return shots_; }
	/// Starts on a new request, or takes the moved beat of the same one.
	void update(const Shots &shots) noexcept;

	/// Its start is `never` while it waits for its trigger.
	PlannedShot next() const noexcept;
	/// Moves on to the shot after that.
	void pop() noexcept;
	/// The start of the last shot that it has moved on from.
	Time passed() const noexcept { return passed_; }
	/// Moves on from all shots of a beat up to \a time, and returns how many that were.
	uint64_t skipTo(Time time) noexcept;

	bool awaitsEdges() const noexcept;
	/// When it is no use waiting for them any more.
	Time expiry() const noexcept { return expiry_; }
	/// Returns false if the edge counts, and there is no room for its shot.
	[[nodiscard]] bool addEdge(Time edge, Duration leastDelay) noexcept;

private:
	/// The longest delay of an endless request at its highest rate, and the longest other one.
	static constexpr size_t mostEdges = 1024;
	static_assert(mostEdges >= Shots::maxCount);

	Shots shots_;
	Time passed_;

	std::vector<Time> starts_;
	uint64_t added_ = 0;
	uint64_t popped_ = 0;
	Time expiry_ = never;
	/// It outlasts the request, since a glitch does not know that the flash has been armed again.
	Time heldOffUntil_;
};

} // namespace ledpulse::flash
