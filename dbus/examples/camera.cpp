// SPDX-License-Identifier: MIT
#include "dbus/examples/camera.h"

#include <algorithm>
#include <array>

#include <fcntl.h>
#include <linux/videodev2.h>
#include <poll.h>
#include <sys/ioctl.h>

#include "base/error.h"

namespace ledpulse::example {

namespace {

constexpr unsigned bufferCount = 4;
constexpr int frameTimeoutMs = 5000;

/// A v4l2_buffer, with room for the planes that a multi-planar device wants beside it.
struct Buffer : v4l2_buffer {
	explicit Buffer(uint32_t bufferType) : v4l2_buffer{}
	{
		type = bufferType;
		memory = V4L2_MEMORY_MMAP;
		if (V4L2_TYPE_IS_MULTIPLANAR(type)) {
			m.planes = planes.data();
			length = VIDEO_MAX_PLANES;
		}
	}
	Buffer(const Buffer &) = delete;

	std::array<v4l2_plane, VIDEO_MAX_PLANES> planes{};
};

uint32_t captureType(const v4l2_capability &capability, const std::string &path)
{
	if (capability.device_caps & V4L2_CAP_VIDEO_CAPTURE)
		return V4L2_BUF_TYPE_VIDEO_CAPTURE;
	if (capability.device_caps & V4L2_CAP_VIDEO_CAPTURE_MPLANE)
		return V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE;
	fail("{} is no V4L2 capture device", path);
}

} // namespace

Camera::Camera(const std::string &path, const Shutter &shutter)
    : fd_(checked(open(path.c_str(), O_RDWR | O_CLOEXEC), path.c_str())), shutter_(shutter)
{
	// If the file is not a V4L2 device, capability stays zero and captureType() throws.
	v4l2_capability capability{};
	ioctl(fd_.get(), VIDIOC_QUERYCAP, &capability);
	bufferType_ = captureType(capability, path);
	driver_.assign(std::begin(capability.driver), std::ranges::find(capability.driver, 0));

	v4l2_requestbuffers request{
	    .count = bufferCount, .type = bufferType_, .memory = V4L2_MEMORY_MMAP};
	checked(ioctl(fd_.get(), VIDIOC_REQBUFS, &request), "cannot get the camera's buffers");

	for (unsigned index = 0; index < request.count; index++) {
		Buffer buffer(bufferType_);
		buffer.index = index;
		checked(ioctl(fd_.get(), VIDIOC_QBUF, &buffer), "cannot queue a buffer");
	}
	checked(ioctl(fd_.get(), VIDIOC_STREAMON, &bufferType_), "cannot start the camera");
}

Frame Camera::next() const
{
	pollfd ready{fd_.get(), POLLIN, 0};
	if (checked(poll(&ready, 1, frameTimeoutMs), "poll") == 0)
		fail("the camera gave no frame in {} ms", frameTimeoutMs);

	Buffer buffer(bufferType_);
	checked(ioctl(fd_.get(), VIDIOC_DQBUF, &buffer), "cannot dequeue a frame");
	if ((buffer.flags & V4L2_BUF_FLAG_TIMESTAMP_MASK) != V4L2_BUF_FLAG_TIMESTAMP_MONOTONIC)
		fail(
		    "the camera's timestamps are not on CLOCK_MONOTONIC, so no flash can be aimed by them");

	const Time stamp(std::chrono::seconds(buffer.timestamp.tv_sec) +
	                 std::chrono::microseconds(buffer.timestamp.tv_usec));
	const Time start = stamp - ageAtStamp(shutter_, driver_, buffer.flags);
	const Frame frame{buffer.sequence, start, start + shutter_.frameLength()};

	checked(ioctl(fd_.get(), VIDIOC_QBUF, &buffer), "cannot queue a buffer");
	return frame;
}

} // namespace ledpulse::example
