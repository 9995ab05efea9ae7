#pragma once

#include <mutex>
#include <thread>

#include "board/board.h"
#include "capture/tap.h"
#include "capture/vcd_writer.h"
#include "sim/receiver.h"

namespace ledpulse::capture {

/// Takes the changes of a board's pins off a Tap, on a thread of its own, and feeds them to the
/// simulated chips and to a trace file.
class Recorder
{
public:
	using Warn = std::function<void(const std::string &)>;

	struct Reading {
		sim::Current current;
		uint64_t violations = 0;
	};

	/// Starts no thread and opens no file yet, so that its owner may still fork or fail.
	Recorder(const board::Board &board, device::Backend &backend, Clock &clock, Warn warn);
	Recorder(const Recorder &) = delete;
	Recorder &operator=(const Recorder &) = delete;
	~Recorder();

	/// Pins must be requested through this.
	device::Backend &backend() { return tap_; }

	/// \a trace may be empty. Throws if it cannot be written.
	void start(const std::filesystem::path &trace);

	/// Wakes the recorder if it sleeps with changes queued. Never blocks, so any thread may call.
	void kick() noexcept;

	/// What the simulated chip of the LED with that index has made of all changes so far.
	/// It never waits for the trace's disk.
	Reading read(size_t led);

private:
	struct Route {
		sim::Receiver *receiver = nullptr;
		size_t pin = 0;
		double value = -1;
	};

	void run();
	bool drain();
	void writeTrace();

	Clock &clock_;
	Warn warn_;
	std::vector<device::Pin> signals_;
	Tap tap_;

	/// Only the recorder's own thread writes it, and never under the mutex.
	std::optional<VcdWriter> trace_;
	std::vector<Change> writing_;

	std::mutex mutex_;
	std::vector<std::unique_ptr<sim::Receiver>> receivers_;
	std::vector<Route> routes_;
	std::vector<Change> batch_;
	std::vector<Change> unwritten_;
	unsigned lost_ = 0;
	Time latest_;

	EventFd bell_;
	std::atomic<bool> asleep_ = false;
	std::atomic<unsigned> drainedUpTo_ = 0;
	std::atomic<bool> stopping_ = false;
	std::thread thread_;
};

} // namespace ledpulse::capture
