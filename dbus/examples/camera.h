#pragma once

#include <string>

#include "base/fd.h"

namespace ledpulse::example {

/// A frame takes light from when its first row starts to expose until its last row is read out.
struct Frame {
	uint32_t sequence;
	Time start;
	Time end;
};

/// A streaming V4L2 capture device, of which only the times are read. Its methods throw.
class Camera
{
public:
	/// \a frameLength is the exposure plus the rolling readout, which V4L2 does not report.
	Camera(const std::string &path, Duration frameLength);

	/// Waits for the next frame.
	Frame next() const;

private:
	Fd fd_;
	Duration frameLength_;
	uint32_t bufferType_;
};

} // namespace ledpulse::example
