// SPDX-License-Identifier: MIT

// Sends random brightness changes through the daemon's own controller, scheduler and real-time
// thread, with no bus. Every LED always has one change under way, and gets an equal share of them.
// The simulated chip is checked at the moment when a change is reported as done, so a report that
// comes before the chip has latched its level also counts as wrong.
//
// It prints a row for each LED: its name, and the numbers of changes, wrong levels, refused changes
// and retries.

#include <algorithm>
#include <deque>

#include "controller/controller.h"
#include "probe.h"
#include "realtime/memory.h"
#include "realtime/thread.h"
#include "simulated_line.h"

namespace ledpulse::bench {

namespace {

class SimulatedBackend final : public device::Backend
{
public:
	explicit SimulatedBackend(const board::Board &board) : board_(board) {}

	SimulatedLine &simulatedLineOf(const led::Led &led) const
	{
		return *lines_.at(led.config().name);
	}

	std::unique_ptr<device::Output> output(const device::Pin &pin,
	                                       const device::OutputConfig & /*config*/) override
	{
		for (const board::Led &led : board_.leds) {
			if (led.pins.size() == 1 && led.pins[0].label == pin.label) {
				auto line = std::make_unique<SimulatedLine>(led);
				lines_[led.name] = line.get();
				return line;
			}
		}
		fail("{} is not the one line of a single-wire chip", pin.label);
	}

private:
	const board::Board &board_;
	std::map<std::string, SimulatedLine *> lines_;
};

/// The series of changes that one LED gets, and the count of their outcomes.
class Series
{
public:
	Series(led::Led &led, SimulatedLine &line, uint64_t length)
	    : led_(led), line_(line), levels_(led.maxBrightness()), length_(length)
	{
		led.start(0);
	}

	bool finished() const { return answered_ == length_; }

	/// Asks for the next change, unless one is under way.
	void advance()
	{
		if (asked_ > answered_ || finished())
			return;

		asked_++;
		const unsigned level = levels_.next();
		led_.setBrightness(level, [this, level](const led::RequestError *refusal) {
			// After an error the real-time thread may still be writing, so no level is checked.
			if (refusal)
				line_.feedReceiver();
			else
				wrong_ += !line_.hasLevel(level, systemClock.now());
			answered_++;
			refused_ += refusal != nullptr;
		});
	}

	void print() const
	{
		fmt::print("{} {} {} {} {}\n", led_.config().name, answered_, wrong_, refused_,
		           led_.statistics().retries.load());
	}

private:
	led::Led &led_;
	SimulatedLine &line_;
	RandomLevels levels_;
	uint64_t length_;
	uint64_t asked_ = 0;
	uint64_t answered_ = 0;
	uint64_t wrong_ = 0;
	uint64_t refused_ = 0;
};

void runOnce(realtime::Scheduler &scheduler, Timers &timers, const TimerFd &alarm)
{
	alarm.set(timers.next());
	std::array<pollfd, 2> inputs{{{scheduler.statusFd(), POLLIN, 0}, {alarm.fd(), POLLIN, 0}}};
	poll(inputs.data(), inputs.size(), -1);
	scheduler.collect();
	timers.runDue();
}

} // namespace

void checkLevels(const Names &arguments)
{
	const board::Board board = board::load(arguments[0]);
	const uint64_t share = (numberIn(arguments[1]) + board.leds.size() - 1) / board.leds.size();

	SimulatedBackend backend(board);
	controller::BoardPins boardPins(board, backend, systemClock);
	Timers timers(systemClock);
	controller::Controller controller(board, boardPins, systemClock, timers);
	const realtime::Thread thread(controller.realtimeScheduler(),
	                              {"ledpulse-rt", board.realtime.priority, board.realtime.cpu});
	realtime::lockMemory();

	std::deque<Series> all;
	for (const auto &led : controller.leds())
		all.emplace_back(*led, backend.simulatedLineOf(*led), share);

	const TimerFd alarm;
	while (!std::ranges::all_of(all, &Series::finished)) {
		std::ranges::for_each(all, &Series::advance);
		runOnce(controller.realtimeScheduler(), timers, alarm);
	}
	std::ranges::for_each(all, &Series::print);
}

} // namespace ledpulse::bench
