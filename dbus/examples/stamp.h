// SPDX-License-Identifier: MIT

// Converts a V4L2 or libcamera timestamp to the interval in which its frame is exposed.

#pragma once

#include <linux/videodev2.h>

#include "base/error.h"
#include "base/text.h"

namespace ledpulse::example {

/// A frame takes light from when its first row starts to expose until its last row is read out.
struct Frame {
	uint32_t sequence = 0;
	Time start;
	Time end;
};

enum class Stamp : uint8_t { Automatic, ExposureStart, ReadoutStart, ReadoutEnd };

/// The sensor's timing, which the user must give because V4L2 does not printCoverage it.
struct Shutter {
	Duration exposure{};
	Duration readout{};
	Stamp stamp = Stamp::Automatic;

	Duration frameLength() const { return exposure + readout; }
};

inline Duration parseMicroseconds(const char *text)
{
	const auto value = parseNumber<uint32_t>(text);
	if (!value || *value > 60'000'000)
		fail("{} is no time; give whole microseconds, up to a minute", quote(text));
	return std::chrono::microseconds(*value);
}

inline Stamp parseStamp(std::string_view text)
{
	const Names names{"auto", "exposure-start", "readout-start", "readout-end"};
	for (size_t i = 0; i < names.size(); i++) {
		if (names[i] == text)
			return static_cast<Stamp>(i);
	}
	fail("{} is no kind of timestamp; {}", quote(text), suggest(text, names));
}

inline Stamp defaultStamp(std::string_view driver, uint32_t bufferFlags)
{
	if ((bufferFlags & V4L2_BUF_FLAG_TSTAMP_SRC_MASK) == V4L2_BUF_FLAG_TSTAMP_SRC_SOE)
		return Stamp::ExposureStart;
	// The Raspberry Pi's receivers timestamp the CSI-2 frame start. V4L2 has no flag for that, so
	// their buffers look as if they were stamped at the end of the frame.
	return driver == "unicam" || driver == "rp1-cfe" ? Stamp::ReadoutStart : Stamp::ReadoutEnd;
}

/// Returns how long before its timestamp a frame's first row began to expose. Stamp::Automatic is
/// treated as ReadoutStart, which is right for the Raspberry Pi.
inline Duration ageAtStamp(const Shutter &shutter)
{
	if (shutter.stamp == Stamp::ExposureStart)
		return {};
	return shutter.stamp == Stamp::ReadoutEnd ? shutter.frameLength() : shutter.exposure;
}

inline Duration ageAtStamp(Shutter shutter, std::string_view driver, uint32_t bufferFlags)
{
	if (shutter.stamp == Stamp::Automatic)
		shutter.stamp = defaultStamp(driver, bufferFlags);
	return ageAtStamp(shutter);
}

/// libcamera documents CLOCK_BOOTTIME, but passes on its drivers' CLOCK_MONOTONIC. The clocks
/// differ by the time spent \a suspended, so a \a stamp in the future is taken for CLOCK_BOOTTIME.
inline Time onMonotonic(Duration stamp, Time now, Duration suspended)
{
	return Time(stamp) > now ? Time(stamp - suspended) : Time(stamp);
}

} // namespace ledpulse::example
