// SPDX-License-Identifier: MIT

// The input from a camera sensor's sync pin. Several flashes may share one line, so read() passes
// each edge to all listeners. It also measures how long an edge takes to be read, because no shot
// can follow its edge sooner than that.
//
// After construction and add(), only one real-time thread uses a TriggerLine.

#pragma once

#include <vector>

#include "base/clock.h"
#include "device/backend.h"
#include "flash/latency.h"

namespace ledpulse::flash {

class TriggerLine
{
public:
	class Listener
	{
	public:
		virtual ~Listener() = default;
		virtual void handleEdge(Time edge) noexcept = 0;
		virtual void handleError(int error) noexcept = 0;
	};

	TriggerLine(device::Input &input, Clock &clock) : input_(input), clock_(clock) {}

	void add(Listener &listener) { listeners_.push_back(&listener); }

	int fd() const noexcept { return input_.fd(); }
	/// Passes on the edges that the kernel has queued, and returns how many there were.
	unsigned read() noexcept;

	/// The usual time from an edge until it is read. Zero before the first edge.
	Duration latency() const noexcept { return latency_.usual(); }

private:
	device::Input &input_;
	Clock &clock_;
	std::vector<Listener *> listeners_;
	Latency latency_;
};

} // namespace ledpulse::flash
