// SPDX-License-Identifier: MIT
#pragma once

#include "controller/board_pins.h"
#include "led/led.h"

namespace ledpulse::controller {

/// Makes the same request (suspend or shut down) of every LED, and waits until the LEDs that the
/// request turns off are known to be dark.
///
/// An LED that the guard watches is dark when its GuardState says so, whether the daemon or the
/// guard made the write. For any other LED, a successful reply is taken as proof.
class AllOffSequence
{
public:
	using Request = void (led::Led::*)(led::Completion);
	using Done = std::function<void(const Names &failures)>;

	AllOffSequence(const std::vector<std::unique_ptr<led::Led>> &leds, BoardPins &boardPins,
	               Timers &timers);

	/// Unless \a timeout is `forever`, the request is repeated for a lit LED that fails it.
	void start(Request request, Duration timeout, Done done);
	void cancel();

private:
	struct Progress {
		bool wasLit = false;
		bool pending = false;
		bool failed = false;
	};

	void sendRequest(size_t index);
	bool mayBeLit(size_t index) const;
	void check();

	const std::vector<std::unique_ptr<led::Led>> &leds_;
	BoardPins &boardPins_;
	Timers &timers_;
	Timer timer_;

	Request request_ = nullptr;
	Time deadline_;
	Done done_;
	std::vector<Progress> progress_;
	/// Identifies the current start(), so that late replies to an earlier one are ignored.
	unsigned round_ = 0;
};

} // namespace ledpulse::controller
