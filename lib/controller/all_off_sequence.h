// SPDX-License-Identifier: MIT
#pragma once

#include "controller/board_pins.h"
#include "led/led.h"

namespace ledpulse::controller {

/// Makes the same request (suspend or shut down) of every LED, and waits until the LEDs that the
/// request turns off are known to be dark.
///
/// A flash is dark when its GuardState says so, whether the daemon or the guard made the write. Any
/// other LED is dark when its channel's status says so. Software PWM needs both.
class AllOffSequence
{
public:
	using Request = void (led::Led::*)(led::Completion);
	using Done = std::function<void(const Names &failures)>;

	AllOffSequence(const std::vector<std::unique_ptr<led::Led>> &leds, BoardPins &boardPins,
	               Timers &timers);

	/// The request is repeated for a lit LED that fails it, until \a timeout, which may be
	/// `forever`.
	void start(Request request, Duration timeout, Done done);
	void cancel();

private:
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
	/// For each LED, whether it has yet to reply.
	std::vector<bool> pending_;
	/// Identifies the current start(), so that late replies to an earlier one are ignored.
	unsigned round_ = 0;
};

} // namespace ledpulse::controller
