// SPDX-License-Identifier: MIT

// Lights one whole frame of a V4L2 camera, and prints its number. See docs/camera-stacks.md.

#include "base/error.h"
#include "dbus/examples/camera.h"
#include "dbus/examples/flash.h"

namespace ledpulse::example {

namespace {

/// A camera's first frames often have irregular timing.
constexpr unsigned framesToSkip = 2;
constexpr unsigned framesToMeasure = 4;

/// Measures the frame period, and returns the first frame for which a shot can still be scheduled.
Frame predict(const Camera &camera)
{
	for (unsigned i = 0; i < framesToSkip; i++)
		camera.next();
	const Frame first = camera.next();
	Frame frame = first;
	for (unsigned i = 0; i < framesToMeasure; i++)
		frame = camera.next();

	// Sequence numbers count dropped frames too.
	if (frame.sequence <= first.sequence || frame.start <= first.start)
		fail("the camera's sequence numbers or timestamps do not advance");
	const Duration period = (frame.start - first.start) / (frame.sequence - first.sequence);

	// Advance at least one frame, because a driver may deliver a frame before its timestamp.
	do {
		frame = {frame.sequence + 1, frame.start + period, frame.end + period};
	} while (frame.start - margin < std::chrono::steady_clock::now() + leadTime);
	return frame;
}

/// Prints which frames the measured shot lit. Throws unless one was lit from start to end.
void printCoverage(const std::vector<Frame> &frames, const Shot &shot)
{
	fmt::print("flash {}: on at {} ns, off at {} ns\n", shot.outcome, toNs(shot.on),
	           toNs(shot.off));

	bool anyWhole = false;
	for (const Frame &frame : frames) {
		const bool whole = shot.covers(frame);
		if (shot.overlaps(frame))
			fmt::print("frame {} was {} lit\n", frame.sequence, whole ? "fully" : "partly");
		anyWhole |= whole;
	}
	if (!anyWhole)
		fail("no frame was fully lit");
}

void flashOneFrame(const std::string &device, const std::string &led, const Shutter &shutter)
{
	const auto bus = dbus::connect("system");
	const auto proxy = makeLedProxy(*bus, led);
	Flash flash(*bus, *proxy);
	const Camera camera(device, shutter);

	const Frame target = predict(camera);
	flash.schedule(target.start - margin, shutter.frameLength() + 2 * margin);

	for (std::vector<Frame> frames;;) {
		frames.push_back(camera.next());
		flash.dispatch();

		const std::optional<Shot> &shot = flash.shot();
		if (shot && frames.back().start >= shot->off)
			return printCoverage(frames, *shot);
		if (!shot && frames.back().start > target.end + signalTimeout)
			fail("the daemon never said what became of the flash");
	}
}

} // namespace

} // namespace ledpulse::example

int main(int argc, char **argv)
{
	using namespace ledpulse::example;

	try {
		if (argc != 5 && argc != 6)
			ledpulse::fail("usage: flash-frame /dev/videoN LED EXPOSURE_US READOUT_US "
			               "[auto|exposure-start|readout-start|readout-end]");
		flashOneFrame(argv[1], argv[2],
		              {parseMicroseconds(argv[3]), parseMicroseconds(argv[4]),
		               parseStamp(argc == 6 ? argv[5] : "auto")});
		return EXIT_SUCCESS;
	} catch (const std::exception &error) {
		std::ignore = fprintf(stderr, "%s\n", error.what());
		return EXIT_FAILURE;
	}
}
