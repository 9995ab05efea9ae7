#pragma once

#include "controller/all_off_sequence.h"
#include "flash/flash_led.h"

namespace ledpulse::controller {

/// A board's LEDs, each joined to its pins through the channel that its circuit needs.
/// It starts no thread: its owner runs the schedulers, the timers and the guard's duties.
class Controller
{
public:
	/// The unit gives a stop 5 s.
	static constexpr Duration shutDownTime = 4500ms;

	Controller(const board::Board &board, BoardPins &wiring, Clock &clock, Timers &timers);

	/// In the order of the board file.
	const std::vector<std::unique_ptr<led::Led>> &leds() const { return leds_; }

	/// The level that the LED with that index starts at unless one is restored: the one at which it
	/// was kept, or its default. From now on a failure turns it off like any other.
	unsigned takeStartLevel(size_t index);

	/// Runs trains, flashes and software PWM.
	realtime::Scheduler &realtimeScheduler() { return realtime_; }
	/// These run all else, whose writes may sleep or hang. There is one for each device, and for
	/// each set of devices that an LED joins, so that no device holds up another.
	std::map<std::string, realtime::Scheduler> &deviceSchedulers() { return devices_; }

	/// \a done runs once every LED has answered and no flash is lit, unless resume() comes first.
	void suspend(const std::function<void()> &done);
	void resume();
	/// Keeps trying for shutDownTime. \a done is told of each LED that may still be lit.
	void shutDown(const AllOffSequence::Done &done);

private:
	std::unique_ptr<led::Led> makeLed(const board::Board &board, size_t index, Timers &timers);
	std::unique_ptr<led::Led> makeFlash(const board::Led &config, const LedPins &wires,
	                                    Duration margin, Timers &timers);
	realtime::Scheduler &schedulerFor(const board::Board &board, size_t index);

	BoardPins &wiring_;
	realtime::Scheduler realtime_;
	std::map<std::string, realtime::Scheduler> devices_;
	std::map<device::Input *, flash::TriggerLine> triggers_;
	std::vector<std::unique_ptr<led::Led>> leds_;
	AllOffSequence sleep_;
	AllOffSequence shutdownSequence_;
};

} // namespace ledpulse::controller
