// SPDX-License-Identifier: MIT
#include "controller/board_pins.h"

#include <algorithm>
#include <ranges>
#include <set>

namespace ledpulse::controller {

namespace {

/// Runs \a request, and adds its error to \a errors if it throws.
template <typename Request>
void attempt(const device::Pin &pin, Names &errors, Request request)
{
	try {
		request();
	} catch (const std::runtime_error &error) {
		errors.push_back(fmt::format("{}: {}", pin.place, error.what()));
	}
}

} // namespace

int LedPins::darken() const noexcept
{
	int worst = 0;
	for (device::Output *output : outputs)
		worst = device::worseError(worst, output->write(0));
	return worst;
}

BoardPins::BoardPins(const board::Board &board, device::Backend &backend, Clock &clock,
                     const BudgetFiles &budgetFiles)
    : leds_(board.leds.size())
{
	// Flashes go first, because an earlier daemon may have left one lit.
	Names errors;
	for (const bool flashes : {true, false}) {
		for (size_t i = 0; i < board.leds.size(); i++) {
			if (board.leds[i].isFlash() == flashes)
				request(board.leds[i], leds_[i], backend, errors);
		}
	}

	if (errors.empty())
		createGuardTasks(board, clock, budgetFiles);

	for (const board::Supply &supply : board.supplies) {
		if (!errors.empty())
			break;
		attempt(supply.pin, errors, [&] {
			supplies_.push_back(backend.output(supply.pin, {device::OutputConfig::Start::On}));
			clock.sleepUntil(clock.now() + slewProof(supply.settle));
		});
	}

	if (!errors.empty()) {
		lowerSupplies();
		fail("{}", join(errors, "\n"));
	}
}

BoardPins::~BoardPins()
{
	for (const LedPins &pins : leds_) {
		if (!pins.shutDown)
			pins.darken();
	}
	lowerSupplies();
}

void BoardPins::request(const board::Led &led, LedPins &pins, device::Backend &backend,
                        Names &errors)
{
	if (led.optional)
		pins.hotplug = std::make_unique<HotplugPins>(led, backend);

	std::set<std::string> devices;
	for (size_t index = 0; index < led.pins.size(); index++) {
		const device::Pin &pin = led.pins[index];
		if (pins.hotplug)
			pins.outputs.push_back(&pins.hotplug->proxy(index));
		attempt(pin, errors, [&] {
			try {
				devices.insert(requestOutput(led, index, pins, backend));
			} catch (const device::MissingChip &error) {
				if (!led.optional)
					throw;
				pins.missingReason = pins.missingReason.empty() ? error.what() : pins.missingReason;
				pins.canSleep = true;
				devices.insert("awaited " + pin.chip);
			}
		});
	}
	if (const auto &pin = led.triggerPin)
		attempt(*pin, errors, [&] { pins.trigger = requestTrigger(*pin, backend); });
	pins.devices = join({devices.begin(), devices.end()}, "+");

	if (!pins.missingReason.empty())
		pins.found.reset();
	pins.shutDown = pins.retained = pins.found.has_value();
}

device::Input *BoardPins::requestTrigger(const device::Pin &pin, device::Backend &backend)
{
	auto &input = triggers_[{backend.canonicalName(pin), pin.activeLow, pin.bias}];
	if (!input)
		input = backend.input(pin);
	return input.get();
}

std::string BoardPins::requestOutput(const board::Led &led, size_t index, LedPins &pins,
                                     device::Backend &backend)
{
	using Start = device::OutputConfig::Start;
	auto output = backend.output(led.pins[index],
	                             {led.keep ? Start::AsFound : Start::Off, led.circuit.period});
	const device::Output::Info info = output->info();

	pins.canSleep |= info.canSleep;
	if (info.initialValue > 0) {
		chips::Setting found = pins.found.value_or(chips::Setting{});
		found[index] = led.circuit.period * info.initialValue / info.maxValue;
		pins.found = found;
	}

	if (pins.hotplug)
		pins.hotplug->plug(index, std::move(output));
	else
		pins.outputs.push_back(outputs_.emplace_back(std::move(output)).get());
	return info.device;
}

void BoardPins::createGuardTasks(const board::Board &board, Clock &clock,
                                 const BudgetFiles &budgetFiles)
{
	const auto addWatchdog = [&](const std::vector<guard::WatchedLed> &watched) {
		auto watchdog = std::make_unique<guard::LineWatchdog>(clock, watched);
		for (size_t i = 0; i < watched.size(); i++)
			leds_[watched[i].index].guardState = &watchdog->guardState(i);
		tasks_.push_back(std::move(watchdog));
	};

	std::map<std::string, std::vector<guard::WatchedLed>> softwarePwm;
	for (size_t i = 0; i < board.leds.size(); i++) {
		const board::Led &led = board.leds[i];
		const LedPins &pins = leds_[i];
		guard::BudgetRecord *const budgetRecord =
		    led.isFlash() && budgetFiles ? budgetFiles(led) : nullptr;
		if (led.circuit.hasSelect()) {
			const auto darken = [&pins] {
				const int error = pins.outputs[0]->write(0);
				return error ? error : pins.outputs[1]->write(0);
			};
			auto backupWriter = std::make_unique<guard::BackupWriter>(clock, *pins.outputs[1]);
			addWatchdog({{i, darken, budgetRecord, backupWriter.get()}});
			tasks_.push_back(std::move(backupWriter));
		} else if (led.isFlash()) {
			addWatchdog({{i, [&pins] { return pins.darken(); }, budgetRecord}});
		} else if (led.needsGuard()) {
			softwarePwm[pins.devices].push_back({i, [&pins] { return pins.darken(); }});
		}
	}
	for (const auto &[devices, watched] : softwarePwm)
		addWatchdog(watched);
}

void BoardPins::lowerSupplies() noexcept
{
	if (std::ranges::any_of(leds_, &LedPins::retained))
		return;
	for (const auto &supply : supplies_ | std::views::reverse)
		std::ignore = supply->write(0);
}

} // namespace ledpulse::controller
