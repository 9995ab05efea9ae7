// SPDX-License-Identifier: MIT
#include "dbus/examples/libcamera_stream.h"

#include "base/error.h"

namespace ledpulse::example {

namespace {

namespace controls = libcamera::controls;

constexpr auto frameTimeout = 5s;
/// The pixels are never read, so a small picture saves CPU time.
constexpr libcamera::Size pictureSize(96, 96);

void require(int result, const char *what)
{
	if (result < 0)
		fail("cannot {}: {}", what, errorText(-result));
}

Duration suspendedTime()
{
	timespec boot{};
	clock_gettime(CLOCK_BOOTTIME, &boot);
	return std::max(toTime(boot) - std::chrono::steady_clock::now(), Duration());
}

} // namespace

LibcameraStream::LibcameraStream(size_t index, const Shutter &shutter) : shutter_(shutter)
{
	require(manager_.start(), "start libcamera");
	const auto cameras = manager_.cameras();
	if (index >= cameras.size())
		fail("there is no camera {}: libcamera finds {}, and counts from 0", index, cameras.size());
	camera_ = cameras[index];
	require(camera_->acquire(), "acquire the camera");
	configure();
	start();
}

LibcameraStream::~LibcameraStream()
{
	camera_->stop();
	camera_->requestCompleted.disconnect(this);
	requests_.clear();
	allocator_.reset();
	camera_->release();
}

void LibcameraStream::configure()
{
	const auto config = camera_->generateConfiguration({libcamera::StreamRole::VideoRecording});
	if (!config)
		fail("the camera has no video stream");
	config->at(0).size = pictureSize;
	config->validate();
	require(camera_->configure(config.get()), "configure the camera");

	libcamera::Stream *stream = config->at(0).stream();
	auto &allocator = allocator_.emplace(camera_);
	require(allocator.allocate(stream), "get the camera's buffers");
	for (const auto &buffer : allocator.buffers(stream)) {
		requests_.push_back(camera_->createRequest());
		require(requests_.back()->addBuffer(stream, buffer.get()), "make a request");
	}
}

void LibcameraStream::start()
{
	libcamera::ControlList wanted(controls::controls);
	if (camera_->controls().count(&controls::ExposureTime)) {
		wanted.set(controls::ExposureTime, static_cast<int32_t>(shutter_.exposure / 1us));
#if LIBCAMERA_VERSION_MAJOR > 0 || LIBCAMERA_VERSION_MINOR >= 5
		wanted.set(controls::ExposureTimeMode, controls::ExposureTimeModeManual);
#endif
	}

	camera_->requestCompleted.connect(this, &LibcameraStream::onCompleted);
	require(camera_->start(&wanted), "start the camera");
	for (const auto &request : requests_)
		require(camera_->queueRequest(request.get()), "queue a request");
}

void LibcameraStream::onCompleted(libcamera::Request *request)
{
	const std::scoped_lock lock(mutex_);
	completed_.push_back(request);
	arrival_.notify_one();
}

libcamera::Request &LibcameraStream::awaitRequest()
{
	std::unique_lock lock(mutex_);
	if (!arrival_.wait_for(lock, frameTimeout, [this] { return !completed_.empty(); }))
		fail("the camera gave no frame in {} s", frameTimeout.count());
	libcamera::Request *request = completed_.front();
	completed_.pop_front();
	return *request;
}

Frame LibcameraStream::frameOf(libcamera::Request &request) const
{
	if (request.status() != libcamera::Request::RequestComplete)
		fail("the camera cancelled a request");
	const auto stamp = request.metadata().get(controls::SensorTimestamp);
	if (!stamp)
		fail("the camera's metadata has no SensorTimestamp");

	Shutter shutter = shutter_;
	if (const auto exposure = request.metadata().get(controls::ExposureTime))
		shutter.exposure = std::chrono::microseconds(*exposure);

	const Time start =
	    onMonotonic(Duration(*stamp), std::chrono::steady_clock::now(), suspendedTime()) -
	    ageAtStamp(shutter);
	return {request.buffers().begin()->second->metadata().sequence, start,
	        start + shutter.frameLength()};
}

Frame LibcameraStream::next()
{
	libcamera::Request &request = awaitRequest();
	const Frame frame = frameOf(request);
	request.reuse(libcamera::Request::ReuseBuffers);
	require(camera_->queueRequest(&request), "queue a request");
	return frame;
}

} // namespace ledpulse::example
