// SPDX-License-Identifier: MIT
#pragma once

#include "controller/all_off_sequence.h"
#include "device/shared_input.h"
#include "flash/flash_led.h"

namespace ledpulse::controller {

/// Builds a board's LEDs, and connects each to its pins through the channel that its circuit needs.
/// The controller starts no thread: its owner runs the schedulers, the timers and the guard's
/// tasks.
class Controller
{
public:
	/// This stays below the 5 s that the systemd unit allows for a stop.
	static constexpr Duration shutDownTime = 4500ms;

	Controller(const board::Board &board, BoardPins &boardPins, Clock &clock, Timers &timers);

	/// In the order of the board file.
	const std::vector<std::unique_ptr<led::Led>> &leds() const { return leds_; }

	/// Returns the level at which an LED starts unless a saved one is restored: the level at which
	/// it was found and kept, or else its default. After this call, ~BoardPins() turns a kept LED
	/// off like any other, unless the LED is retained at shutdown.
	unsigned takeStartLevel(size_t index);

	/// Runs the trains, flashes and software PWM of all devices whose writes cannot sleep.
	realtime::Scheduler &realtimeScheduler() { return realtime_; }
	/// These run the same kinds of work on devices whose writes can sleep, and so can hang. There
	/// is one for each value of LedPins::devices, and each needs a real-time thread.
	std::map<std::string, realtime::Scheduler> &sleepingSchedulers() { return sleeping_; }
	/// These schedulers run all other channels, whose writes may sleep or hang. There is one for
	/// each value of LedPins::devices, so that a device that hangs holds up only its own LEDs.
	std::map<std::string, realtime::Scheduler> &deviceSchedulers() { return devices_; }

	/// \a done runs once every LED has answered and is dark, unless resume() comes first.
	void suspend(const std::function<void()> &done);
	void resume();
	/// Keeps trying for shutDownTime. \a done gets a message for each LED that may still be lit.
	void shutDown(const AllOffSequence::Done &done);

private:
	std::unique_ptr<led::Led> makeLed(const board::Board &board, size_t index, Timers &timers);
	std::unique_ptr<led::Led> makeFlash(const board::Board &board, size_t index, Timers &timers);
	flash::TriggerLine *triggerLineFor(const board::Board &board, size_t index);
	realtime::Scheduler &schedulerFor(const board::Board &board, size_t index);

	BoardPins &boardPins_;
	realtime::Scheduler realtime_;
	std::map<std::string, realtime::Scheduler> sleeping_;
	std::map<std::string, realtime::Scheduler> devices_;
	std::map<device::Input *, device::SharedInput> sharedInputs_;
	std::map<std::pair<device::Input *, realtime::Scheduler *>, flash::TriggerLine> triggers_;
	std::vector<std::unique_ptr<led::Led>> leds_;
	AllOffSequence suspendSequence_;
	AllOffSequence shutdownSequence_;
};

} // namespace ledpulse::controller
