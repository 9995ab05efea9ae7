// User space cannot promise when an edge happens, but it can prove afterwards between which two
// moments it did. Everything that a channel knows about a chip rests on that.

#pragma once

#include <algorithm>
#include <array>

#include "base/clock.h"
#include "device/output.h"

namespace ledpulse::channels {

/// A write, and the span of time in which its edge reached the pin.
template <typename Point>
struct BasicEdge {
	Point earliest;
	Point latest;
	int error = 0;
};

template <typename Point>
class BasicTimedLine
{
public:
	BasicTimedLine(device::Output &output, Clock &clock, Duration margin)
	    : output_(output), clock_(clock), margin_(margin)
	{
	}

	BasicEdge<Point> write(bool high) noexcept { return write(high, read()); }

	/// \a before has just been read. On some boards each reading is a system call.
	BasicEdge<Point> write(bool high, Point before) noexcept
	{
		const int error = output_.write(high ? 1 : 0);
		const Point after = read();

		recent_[writes_++ % recent_.size()] = after - before;
		return {before, after + margin_, error};
	}

	/// Writes low to a line that is low, until its cost is known. One write alone would meet cold
	/// caches, and could be judged too slow to be given another.
	void measure() noexcept
	{
		while (writes_ < recent_.size())
			write(false);
	}

	/// What a write takes when nothing disturbs it, margin included.
	Duration writeTime() const noexcept { return std::ranges::min(recent_) + margin_; }

private:
	Point read() noexcept
	{
		if constexpr (std::is_same_v<Point, RawTime>)
			return clock_.raw();
		else
			return clock_.now();
	}

	device::Output &output_;
	Clock &clock_;
	Duration margin_;
	std::array<Duration, 4> recent_{};
	size_t writes_ = 0;
};

/// For edges that must come at a time.
using Edge = BasicEdge<Time>;
using TimedLine = BasicTimedLine<Time>;

/// For edges between which a width must be kept.
using RawEdge = BasicEdge<RawTime>;
using RawLine = BasicTimedLine<RawTime>;

/// The longest that the phase between two edges can have lasted.
constexpr Duration longestPhase(const RawEdge &start, const RawEdge &end)
{
	return end.latest - start.earliest;
}

} // namespace ledpulse::channels
