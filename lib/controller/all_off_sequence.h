#pragma once

#include "controller/board_pins.h"
#include "led/led.h"

namespace ledpulse::controller {

/// Takes all LEDs through a request that darkens them, and waits until that is known to hold.
///
/// For what the guard watches, the guardState says so, whoever made the write. Any other LED is
/// believed by its answer.
class AllOffSequence
{
public:
	using Request = void (led::Led::*)(led::Completion);
	using Done = std::function<void(const Names &failures)>;

	AllOffSequence(const std::vector<std::unique_ptr<led::Led>> &leds, BoardPins &wiring,
	               Timers &timers);

	/// With a \a timeout short of `forever`, an LED that was lit and fails is asked again.
	void start(Request request, Duration timeout, Done done);
	void cancel();

private:
	struct Progress {
		bool wasLit = false;
		bool asked = false;
		bool refused = false;
	};

	void ask(size_t index);
	bool mayBeLit(size_t index) const;
	void check();

	const std::vector<std::unique_ptr<led::Led>> &leds_;
	BoardPins &wiring_;
	Timers &timers_;
	Timer timer_;

	Request request_ = nullptr;
	Time deadline_;
	Done done_;
	std::vector<Progress> progress_;
	/// Answers to an earlier start() do not count.
	unsigned round_ = 0;
};

} // namespace ledpulse::controller
