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

unsigned keptLevel(const board::Led &led, const LedPins &wires)
{
	return wires.found ? chips::nearestLevel(led.circuit, led.scale, *wires.found) : 0;
}

std::unique_ptr<channels::Dimmer> makeSwitch(realtime::Scheduler &scheduler, const board::Led &led,
                                             const LedPins &wires, Duration margin)
{
	auto channel = std::make_unique<channels::SwitchChannel>(
	    scheduler, led.circuit, led.scale, wires.outputs, margin, wires.guardState);
	if (wires.found && keptLevel(led, wires) > 0)
		channel->keep(*wires.found);
	return channel;
}

} // namespace

Controller::Controller(const board::Board &board, BoardPins &wiring, Clock &clock, Timers &timers)
    : wiring_(wiring), realtime_(clock, board.leds.size()), sleep_(leds_, wiring, timers),
      shutdownSequence_(leds_, wiring, timers)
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
	const LedPins &wires = wiring_[index];
	const Duration margin = board.realtime.margin;
	if (config.isFlash())
		return makeFlash(config, wires, margin, timers);

	realtime::Scheduler &scheduler = schedulerFor(board, index);
	std::unique_ptr<channels::Dimmer> channel;
	if (circuit.dimming == chips::Dimming::SingleWire)
		channel = channels::TrainChannel::make(scheduler, *circuit.chip, *wires.outputs[0], margin);
	else
		channel = makeSwitch(scheduler, config, wires, margin);
	channel->pins = led::describePins(config);
	return std::make_unique<led::DimmedLed>(config, timers, std::move(channel));
}

std::unique_ptr<led::Led> Controller::makeFlash(const board::Led &config, const LedPins &wires,
                                                Duration margin, Timers &timers)
{
	// With one line, a torch and a shot differ only in the rules that the gate keeps for them.
	static device::NullOutput noSelect(device::Output::Info{});

	Clock &clock = realtime_.clock();
	const flash::FlashGate gate(
	    {*wires.outputs[0], clock, margin},
	    {config.circuit.hasSelect() ? *wires.outputs[1] : noSelect, clock, margin},
	    config.circuit.chip->flash.selectSettle, {config.flash.maxTimeout, config.flash.maxDuty},
	    clock, *wires.guardState);
	flash::TriggerLine *const trigger =
	    wires.trigger ? &triggers_.try_emplace(wires.trigger, *wires.trigger, clock).first->second
	                  : nullptr;

	auto channel = std::make_unique<flash::FlashChannel>(realtime_, gate, trigger);
	channel->pins = led::describePins(config);
	return std::make_unique<flash::FlashLed>(config, timers, std::move(channel), *wires.guardState);
}

realtime::Scheduler &Controller::schedulerFor(const board::Board &board, size_t index)
{
	if (needsMicroseconds(board.leds[index]))
		return realtime_;
	return devices_.try_emplace(wiring_[index].devices, realtime_.clock(), board.leds.size())
	    .first->second;
}

unsigned Controller::takeStartLevel(size_t index)
{
	const board::Led &config = leds_[index]->config();
	LedPins &wires = wiring_[index];
	wires.shutDown = wires.retained = wires.retained && config.retainAtShutdown;

	const unsigned kept = keptLevel(config, wires);
	return kept > 0 ? kept : config.defaultBrightness;
}

void Controller::suspend(const std::function<void()> &done)
{
	sleep_.start(&led::Led::suspend, forever, [done](const Names & /*failures*/) { done(); });
}

void Controller::resume()
{
	sleep_.cancel();
	for (const auto &led : leds_)
		led->resume();
}

void Controller::shutDown(const AllOffSequence::Done &done)
{
	shutdownSequence_.start(&led::Led::shutDown, shutDownTime, [this, done](const Names &failures) {
		for (size_t i = 0; i < leds_.size(); i++) {
			wiring_[i].shutDown = true;
			wiring_[i].retained =
			    leds_[i]->config().retainAtShutdown && leds_[i]->actualBrightness() > 0;
		}
		done(failures);
	});
}

} // namespace ledpulse::controller
