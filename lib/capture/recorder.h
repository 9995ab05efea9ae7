// SPDX-License-Identifier: MIT
#pragma once

#include <mutex>
#include <thread>

#include "board/board.h"
#include "capture/tap.h"
#include "capture/vcd_writer.h"
#include "sim/receiver.h"

namespace ledpulse::capture {

/// Reads the changes of a board's pins from a Tap, on a thread of its own, and feeds them to the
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

	/// Only pins that are requested through this backend are recorded.
	device::Backend &backend() { return tap_; }

	/// Writes no file if \a trace is empty. Throws if the file cannot be created.
	void start(const std::filesystem::path &trace);

	/// Wakes the recorder if it is asleep while changes are queued. This never blocks, so any
	/// thread may call it.
	void wakeIfPending() noexcept;

	/// Returns the state of the simulated chip of Board::leds[\a led], after all changes so far.
	/// This never waits for the trace file to be written.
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

	/// The trace is never written under mutex_, so that a slow disk cannot hold up read().
	std::optional<VcdWriter> trace_;
	std::vector<Change> writing_;

	std::mutex mutex_;
	std::vector<std::unique_ptr<sim::Receiver>> receivers_;
	std::vector<Route> routes_;
	std::vector<Change> batch_;
	std::vector<Change> unwritten_;
	unsigned lost_ = 0;
	Time latest_;

	EventFd wakeup_;
	std::atomic<bool> asleep_ = false;
	std::atomic<unsigned> drainedUpTo_ = 0;
	std::atomic<bool> stopping_ = false;
	std::thread thread_;
};

} // namespace ledpulse::capture
