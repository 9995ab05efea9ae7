// SPDX-License-Identifier: MIT
#include "controller/controller.h"

#include "channels/switch_channel.h"
#include "channels/train_channel.h"
#include "led/dimmed_led.h"
#include "led/fault_text.h"
#include "led/multicolor_led.h"

namespace ledpulse::controller {

namespace {

bool needsMicroseconds(const board::Led &led)
{
	return led.needsGuard() || led.circuit.dimming == chips::Dimming::SingleWire;
}

unsigned keptLevel(const board::Led &led, const LedPins &pins)
{
	return pins.found ? chips::nearestLevel(led.circuit, led.scale, *pins.found) : 0;
}

std::unique_ptr<channels::Dimmer> makeSwitch(realtime::Scheduler &scheduler, const board::Led &led,
                                             const LedPins &pins, Duration margin)
{
	auto channel = std::make_unique<channels::SwitchChannel>(scheduler, led.circuit, led.scale,
	                                                         pins.outputs, margin, pins.guardState);
	if (pins.found && keptLevel(led, pins) > 0)
		channel->keep(*pins.found, keptLevel(led, pins));
	return channel;
}

} // namespace

Controller::Controller(const board::Board &board, BoardPins &boardPins, Clock &clock,
                       Timers &timers)
    : boardPins_(boardPins), realtime_(clock, board.leds.size()),
      suspendSequence_(leds_, boardPins, timers), shutdownSequence_(leds_, boardPins, timers)
{
	for (size_t index = 0; index < board.leds.size(); index++)
		leds_.push_back(makeLed(board, index, timers));
}

std::unique_ptr<led::Led> Controller::makeLed(const board::Board &board, size_t index,
                                              Timers &timers)
{
	const board::Led &config = board.leds[index];
	if (config.isMulticolor()) {
		std::vector<led::Led *> components;
		for (size_t part = index - config.colors.size(); part < index; part++)
			components.push_back(leds_[part].get());
		return std::make_unique<led::MulticolorLed>(config, timers, std::move(components));
	}

	const chips::Circuit &circuit = config.circuit;
	const LedPins &pins = boardPins_[index];
	const Duration margin = board.realtime.margin;
	if (config.isFlash())
		return makeFlash(board, index, timers);

	realtime::Scheduler &scheduler = schedulerFor(board, index);
	std::unique_ptr<channels::Dimmer> channel;
	if (circuit.dimming == chips::Dimming::SingleWire)
		channel = channels::TrainChannel::make(scheduler, *circuit.chip, *pins.outputs[0], margin);
	else
		channel = makeSwitch(scheduler, config, pins, margin);
	channel->pins = led::describePins(config);
	return std::make_unique<led::DimmedLed>(config, timers, std::move(channel));
}

std::unique_ptr<led::Led> Controller::makeFlash(const board::Board &board, size_t index,
                                                Timers &timers)
{
	const board::Led &config = board.leds[index];
	const LedPins &pins = boardPins_[index];
	const Duration margin = board.realtime.margin;

	// A flash without a select line gets a dummy one. Its torch and its shots then differ only in
	// the limits that FlashGate applies.
	static device::NullOutput noSelect(device::Output::Info{});

	Clock &clock = realtime_.clock();
	const flash::FlashGate gate(
	    {*pins.outputs[0], clock, margin},
	    {config.circuit.hasSelect() ? *pins.outputs[1] : noSelect, clock, margin},
	    config.circuit.chip->flash.selectSettle, {config.flash.maxTimeout, config.flash.maxDuty},
	    clock, *pins.guardState);

	auto channel = std::make_unique<flash::FlashChannel>(schedulerFor(board, index), gate,
	                                                     triggerLineFor(board, index));
	channel->pins = led::describePins(config);
	return std::make_unique<flash::FlashLed>(config, timers, std::move(channel), *pins.guardState);
}

/// Flashes that have the same line and the same thread share a TriggerLine.
flash::TriggerLine *Controller::triggerLineFor(const board::Board &board, size_t index)
{
	device::Input *const line = boardPins_[index].trigger;
	if (!line)
		return nullptr;
	realtime::Scheduler *const scheduler = &schedulerFor(board, index);
	if (const auto known = triggers_.find({line, scheduler}); known != triggers_.end())
		return &known->second;

	bool onOtherThreads = false;
	for (size_t other = 0; other < board.leds.size(); other++)
		onOtherThreads |=
		    boardPins_[other].trigger == line && &schedulerFor(board, other) != scheduler;
	device::Input &input =
	    onOtherThreads ? sharedInputs_.try_emplace(line, *line).first->second.addReader() : *line;
	return &triggers_.try_emplace({line, scheduler}, input, realtime_.clock()).first->second;
}

realtime::Scheduler &Controller::schedulerFor(const board::Board &board, size_t index)
{
	const LedPins &pins = boardPins_[index];
	const bool timed = needsMicroseconds(board.leds[index]);
	if (timed && !pins.canSleep)
		return realtime_;

	// None of these threads spins before an edge. A write that sleeps is not exact anyway, and
	// several threads that spin could together use up the CPU time of real-time tasks.
	auto &schedulers = timed ? sleeping_ : devices_;
	return schedulers.try_emplace(pins.devices, realtime_.clock(), board.leds.size(), false)
	    .first->second;
}

unsigned Controller::takeStartLevel(size_t index)
{
	const board::Led &config = leds_[index]->config();
	LedPins &pins = boardPins_[index];
	pins.shutDown = pins.retained = pins.retained && config.retainAtShutdown;

	const unsigned kept = keptLevel(config, pins);
	return kept > 0 ? kept : config.defaultBrightness;
}

void Controller::suspend(const std::function<void()> &done)
{
	suspendSequence_.start(&led::Led::suspend, forever,
	                       [done](const Names & /*failures*/) { done(); });
}

void Controller::resume()
{
	suspendSequence_.cancel();
	for (const auto &led : leds_)
		led->resume();
}

void Controller::shutDown(const AllOffSequence::Done &done)
{
	shutdownSequence_.start(&led::Led::shutDown, shutDownTime, [this, done](const Names &failures) {
		for (size_t i = 0; i < leds_.size(); i++) {
			boardPins_[i].shutDown = true;
			boardPins_[i].retained =
			    leds_[i]->config().retainAtShutdown && leds_[i]->actualBrightness() > 0;
		}
		done(failures);
	});
}

} // namespace ledpulse::controller
