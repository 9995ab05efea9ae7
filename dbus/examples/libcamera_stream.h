// SPDX-License-Identifier: MIT
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <optional>

#include <libcamera/libcamera.h>

#include "dbus/examples/stamp.h"

namespace ledpulse::example {

/// A running libcamera camera. Only the frames' times are read, and errors are thrown.
class LibcameraStream
{
public:
	/// Requests the exposure of \a shutter, and assumes it for frames that printCoverage no
	/// ExposureTime.
	LibcameraStream(size_t index, const Shutter &shutter);
	LibcameraStream(const LibcameraStream &) = delete;
	LibcameraStream &operator=(const LibcameraStream &) = delete;
	~LibcameraStream();

	/// Waits for the next frame.
	Frame next();

private:
	void configure();
	void start();
	/// Runs on libcamera's thread, which must not block on D-Bus, so it only queues the request.
	void onCompleted(libcamera::Request *request);
	libcamera::Request &awaitRequest();
	Frame frameOf(libcamera::Request &request) const;

	Shutter shutter_;
	libcamera::CameraManager manager_;
	std::shared_ptr<libcamera::Camera> camera_;
	std::optional<libcamera::FrameBufferAllocator> allocator_;
	std::vector<std::unique_ptr<libcamera::Request>> requests_;

	std::mutex mutex_;
	std::condition_variable arrival_;
	std::deque<libcamera::Request *> completed_;
};

} // namespace ledpulse::example
