// A sensor's sync pin. Several flashes may hang on one, so whoever reads it does so for all. It
// also measures how long an edge takes to get here, since no shot can come sooner than that.
//
// Everything but the construction is for the real-time thread.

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
		virtual void hearEdge(Time edge) noexcept = 0;
		virtual void hearError(int error) noexcept = 0;
	};

	TriggerLine(device::Input &input, Clock &clock) : input_(input), clock_(clock) {}

	void add(Listener &listener) { listeners_.push_back(&listener); }

	int fd() const noexcept { return input_.fd(); }
	/// Passes on the edges that the kernel has queued, and returns how many there were.
	unsigned read() noexcept;

	/// From an edge until it is read. Zero before the first.
	Duration latency() const noexcept { return latency_.usual(); }

private:
	device::Input &input_;
	Clock &clock_;
	std::vector<Listener *> listeners_;
	Latency latency_;
};

} // namespace ledpulse::flash
