// SPDX-License-Identifier: MIT

// User space cannot guarantee when an edge happens, but timestamps taken before and after the write
// bound that time. The channels derive everything they know about a chip's state from these bounds.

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

	/// Reuses \a before, which the caller has just read from the clock, because on some boards each
	/// reading is a system call.
	BasicEdge<Point> write(bool high, Point before) noexcept
	{
		const int error = output_.write(high ? 1 : 0);
		const Point after = read();
		high_ = error ? high_ : high;

		recent_[writes_++ % recent_.size()] = after - before;
		return {before, after + margin_, error};
	}

	/// Repeats a write of low until writeTime() has enough samples. The line must already be low. A
	/// single sample would include cold caches, and could get the line rejected as too slow.
	void measure() noexcept
	{
		while (writes_ < recent_.size())
			write(false);
	}

	/// What a write takes when nothing disturbs it, margin included.
	Duration writeTime() const noexcept { return std::ranges::min(recent_) + margin_; }

	/// The level of the last write that worked.
	bool isHigh() const noexcept { return high_; }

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
	bool high_ = false;
};

/// These use CLOCK_MONOTONIC, for edges that must happen at a given time.
using Edge = BasicEdge<Time>;
using TimedLine = BasicTimedLine<Time>;

/// These use CLOCK_MONOTONIC_RAW, for edges that must be a given width apart.
using RawEdge = BasicEdge<RawTime>;
using RawLine = BasicTimedLine<RawTime>;

/// The longest that the phase between two edges can have lasted.
constexpr Duration longestPhase(const RawEdge &start, const RawEdge &end)
{
	return end.latest - start.earliest;
}

} // namespace ledpulse::channels
