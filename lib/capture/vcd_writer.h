// SPDX-License-Identifier: MIT
#pragma once

#include <vector>

#include "base/fd.h"
#include "device/pin.h"

namespace ledpulse::capture {

/// Writes a value change dump. Its times are CLOCK_MONOTONIC, so they match the D-Bus API's.
/// A line is a wire, and a PWM channel is a real that holds its duty cycle.
class VcdWriter
{
public:
	/// Throws if the file cannot be created.
	VcdWriter(const std::filesystem::path &path, const std::vector<device::Pin> &signals);

	/// \a signal indexes the constructor's list. Time never goes back.
	void change(Time time, size_t signal, double value);
	/// Writes a timestamp, to show that nothing has changed up to \a time.
	void advance(Time time);
	void comment(std::string_view text);

	/// Returns 0 or an errno.
	[[nodiscard]] int flush();

private:
	Fd file_;
	std::vector<bool> isReal_;
	std::string pending_;
	int64_t tick_ = -1;
};

/// Returns a pin's name in a dump: its label, with the characters special to VCD escaped as %XX.
std::string vcdName(std::string_view label);

} // namespace ledpulse::capture
