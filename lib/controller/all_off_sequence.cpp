// SPDX-License-Identifier: MIT
#include "controller/all_off_sequence.h"

#include "led/fault_text.h"

namespace ledpulse::controller {

namespace {

constexpr Duration checkInterval = 2ms;

} // namespace

AllOffSequence::AllOffSequence(const std::vector<std::unique_ptr<led::Led>> &leds,
                               BoardPins &boardPins, Timers &timers)
    : leds_(leds), boardPins_(boardPins), timers_(timers), timer_(timers, [this] { check(); })
{
}

void AllOffSequence::start(Request request, Duration timeout, Done done)
{
	cancel();
	request_ = request;
	deadline_ = later(timers_.now(), timeout);
	done_ = std::move(done);

	pending_.assign(leds_.size(), false);
	// Flashes go first, because the real-time thread starts on each command at once.
	for (const bool flashes : {true, false}) {
		for (size_t index = 0; index < leds_.size(); index++) {
			if (leds_[index]->config().isFlash() == flashes)
				sendRequest(index);
		}
	}
	timer_.start(timers_.now() + checkInterval);
}

void AllOffSequence::cancel()
{
	round_++;
	timer_.stop();
}

void AllOffSequence::sendRequest(size_t index)
{
	pending_[index] = true;
	std::invoke(request_, leds_[index],
	            [this, index, round = round_](const led::RequestError * /*error*/) {
		            if (round == round_)
			            pending_[index] = false;
	            });
}

bool AllOffSequence::mayBeLit(size_t index) const
{
	const guard::GuardState *guardState = boardPins_[index].guardState;
	if (guardState && !guardState->dark())
		return true;

	// A multicolour LED is judged by its components, which are in the list too.
	const led::Led &led = *leds_[index];
	return !led.config().isFlash() && !led.config().isMulticolor() && led.mayBeWronglyLit();
}

void AllOffSequence::check()
{
	const Time now = timers_.now();
	bool waiting = false;
	Names failures;

	for (size_t index = 0; index < leds_.size(); index++) {
		const led::Led &led = *leds_[index];
		waiting |= pending_[index];
		if (!mayBeLit(index))
			continue;

		const guard::GuardState *guardState = boardPins_[index].guardState;
		const bool gone = (led.config().isFlash() && led.deviceGone()) ||
		                  (guardState && guardState->deviceGone());
		waiting |= !gone;
		if (!gone && !pending_[index] && !led.config().isFlash())
			sendRequest(index);
		if (const auto &fault = led.fault(); gone || now >= deadline_)
			failures.push_back(fmt::format("{}; it may still be lit",
			                               fault ? fault->what()
			                                     : led.config().name + ": cannot write " +
			                                           led::describePins(led.config())));
	}

	if (waiting && now < deadline_)
		return timer_.start(now + checkInterval);
	cancel();
	done_(failures);
}

} // namespace ledpulse::controller
