// SPDX-License-Identifier: MIT
#pragma once

#include <string>

#include "base/fd.h"
#include "dbus/examples/stamp.h"

namespace ledpulse::example {

/// A streaming V4L2 capture device. Only the timestamps are read, and errors are thrown.
class Camera
{
public:
	Camera(const std::string &path, const Shutter &shutter);

	/// Waits for the next frame.
	Frame next() const;

private:
	Fd fd_;
	Shutter shutter_;
	std::string driver_;
	uint32_t bufferType_ = 0;
};

} // namespace ledpulse::example
