// SPDX-License-Identifier: MIT

// Lights one frame of a libcamera camera, or every frame of a video, and says which were lit.
// docs/camera-stacks.md has the method.

#include "base/error.h"
#include "dbus/examples/flash.h"
#include "dbus/examples/frame_predictor.h"
#include "dbus/examples/libcamera_stream.h"

namespace ledpulse::example {

namespace {

class FrameFlasher
{
public:
	FrameFlasher(const std::string &led, size_t camera, const Shutter &shutter)
	    : bus_(dbus::connect("system")), proxy_(makeLedProxy(*bus_, led)), flash_(*bus_, *proxy_),
	      stream_(camera, shutter)
	{
	}

	/// Each returns how many frames were fully lit.
	unsigned still();
	unsigned video(unsigned count);

private:
	Frame nextFrame();
	Frame waitUntilSteady();
	Frame predict(const Frame &reference) const;
	Frame updateSchedule(const Frame &reference);

	std::unique_ptr<sdbus::IConnection> bus_;
	std::unique_ptr<sdbus::IProxy> proxy_;
	Flash flash_;
	LibcameraStream stream_;
	FramePredictor predictor_;
};

Duration shotLength(const Frame &frame)
{
	return frame.end - frame.start + 2 * margin;
}

/// Prints how much of \a frame the measured shots lit. Returns whether all of it was lit.
bool printCoverage(const Frame &frame, const std::deque<Shot> &shots)
{
	const bool whole = std::ranges::any_of(shots, [&](auto &shot) { return shot.covers(frame); });
	const bool some = std::ranges::any_of(shots, [&](auto &shot) { return shot.overlaps(frame); });
	const char *const lesser = some ? "partly" : "not";
	fmt::print("frame {} was {} lit\n", frame.sequence, whole ? "fully" : lesser);
	return whole;
}

Frame FrameFlasher::nextFrame()
{
	const Frame frame = stream_.next();
	// Predict from the end of the readout, which stays periodic when the exposure changes.
	predictor_.add(frame.sequence, frame.end);
	flash_.dispatch();
	return frame;
}

Frame FrameFlasher::waitUntilSteady()
{
	for (unsigned i = 0; i < 100; i++) {
		const Frame frame = nextFrame();
		if (predictor_.isSteady())
			return frame;
	}
	fail("the camera's sequence numbers or timestamps do not advance");
}

/// Returns the first frame for which a shot can still be scheduled, assuming that it has the same
/// exposure as \a reference.
Frame FrameFlasher::predict(const Frame &reference) const
{
	const Duration length = reference.end - reference.start;
	const Time end =
	    predictor_.nextAfter(std::chrono::steady_clock::now() + leadTime + margin + length);
	return {0, end - length, end};
}

Frame FrameFlasher::updateSchedule(const Frame &reference)
{
	if (!flash_.end().empty())
		fail("the flash has ended: {}", flash_.end());
	for (;;) {
		const Frame target = predict(reference);
		try {
			flash_.repeat(target.start - margin, shotLength(target), predictor_.period());
			return target;
		} catch (const sdbus::Error &error) {
			if (error.getName() != "io.ledpulse1.Error.TooLate")
				throw;
		}
	}
}

unsigned FrameFlasher::still()
{
	const Frame target = predict(waitUntilSteady());
	const Time due = target.start - predictor_.period() / 2;
	flash_.schedule(target.start - margin, shotLength(target));

	Frame frame = nextFrame();
	while (frame.start < due)
		frame = nextFrame();
	for (;;) {
		if (const std::optional<Shot> &shot = flash_.shot())
			return printCoverage(frame, {*shot}) ? 1 : 0;
		if (nextFrame().start > target.end + signalTimeout)
			fail("the daemon never said what became of the flash");
	}
}

unsigned FrameFlasher::video(unsigned count)
{
	const Time due = updateSchedule(waitUntilSteady()).start - predictor_.period() / 2;
	std::deque<Shot> &shots = flash_.reported();
	std::deque<Frame> pending;
	unsigned lit = 0;

	while (count > 0) {
		const Frame frame = nextFrame();
		if (predictor_.isSteady())
			updateSchedule(frame);
		if (frame.start < due)
			continue;

		pending.push_back(frame);
		if (frame.end > pending.front().end + signalTimeout + 2 * predictor_.period())
			fail("the daemon never said what became of the flash");
		for (; count > 0 && !pending.empty(); pending.pop_front(), count--) {
			const Frame &oldest = pending.front();
			if (oldest.end > flash_.reportedUntil())
				break;
			lit += printCoverage(oldest, shots) ? 1 : 0;
			std::erase_if(shots, [&](const Shot &shot) { return shot.off < oldest.start; });
		}
	}
	return lit;
}

unsigned parseCount(const char *text, const char *what, unsigned least)
{
	const auto count = parseNumber<unsigned>(text);
	if (!count || *count < least)
		fail("{} is no {}; give a whole number from {}", quote(text), what, least);
	return *count;
}

} // namespace

} // namespace ledpulse::example

int main(int argc, char **argv)
{
	using namespace ledpulse::example;

	try {
		if (argc != 6 && argc != 7)
			ledpulse::fail("usage: flash-libcamera CAMERA LED EXPOSURE_US READOUT_US FRAMES "
			               "[auto|exposure-start|readout-start|readout-end]");
		const unsigned camera = parseCount(argv[1], "camera's index", 0);
		const Shutter shutter{parseMicroseconds(argv[3]), parseMicroseconds(argv[4]),
		                      parseStamp(argc == 7 ? argv[6] : "auto")};
		const unsigned frames = parseCount(argv[5], "number of frames", 1);

		FrameFlasher flasher(argv[2], camera, shutter);
		const unsigned lit = frames == 1 ? flasher.still() : flasher.video(frames);
		if (lit < frames)
			ledpulse::fail("{} of {} frames were not fully lit", frames - lit, frames);
		return EXIT_SUCCESS;
	} catch (const std::exception &error) {
		std::ignore = fflush(stdout);
		std::ignore = fprintf(stderr, "%s\n", error.what());
		return EXIT_FAILURE;
	}
}
