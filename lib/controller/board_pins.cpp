#include "controller/board_pins.h"

#include <algorithm>
#include <ranges>
#include <set>

namespace ledpulse::controller {

namespace {

/// Runs \a request, and notes it in \a errors if it fails.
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
	for (device::Output *output : outputs) {
		const int error = output->write(0);
		if (error && (!worst || worst == ENODEV))
			worst = error;
	}
	return worst;
}

BoardPins::BoardPins(const board::Board &board, device::Backend &backend, Clock &clock,
                     const BudgetFiles &ledgers)
    : wires_(board.leds.size())
{
	// Flashes first: a daemon before this one may have left one lit.
	Names errors;
	for (const bool flashes : {true, false}) {
		for (size_t i = 0; i < board.leds.size(); i++) {
			if (board.leds[i].isFlash() == flashes)
				request(board.leds[i], wires_[i], backend, errors);
		}
	}

	if (errors.empty())
		createGuardTasks(board, clock, ledgers);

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
	for (const LedPins &wires : wires_) {
		if (!wires.shutDown)
			wires.darken();
	}
	lowerSupplies();
}

void BoardPins::request(const board::Led &led, LedPins &wires, device::Backend &backend,
                        Names &errors)
{
	if (led.optional)
		wires.socket = std::make_unique<HotplugPins>(led, backend);

	std::set<std::string> devices;
	for (size_t index = 0; index < led.pins.size(); index++) {
		const device::Pin &pin = led.pins[index];
		if (wires.socket)
			wires.outputs.push_back(&wires.socket->proxy(index));
		attempt(pin, errors, [&] {
			try {
				devices.insert(requestOutput(led, index, wires, backend));
			} catch (const device::MissingChip &error) {
				if (!led.optional)
					throw;
				wires.absence = wires.absence.empty() ? error.what() : wires.absence;
				devices.insert("awaited " + pin.chip);
			}
		});
	}
	if (const auto &pin = led.triggerPin)
		attempt(*pin, errors, [&] { wires.trigger = requestTrigger(*pin, backend); });
	wires.devices = join({devices.begin(), devices.end()}, "+");

	if (!wires.absence.empty())
		wires.found.reset();
	wires.shutDown = wires.retained = wires.found.has_value();
}

device::Input *BoardPins::requestTrigger(const device::Pin &pin, device::Backend &backend)
{
	auto &input = triggers_[{backend.canonicalName(pin), pin.activeLow, pin.bias}];
	if (!input)
		input = backend.input(pin);
	return input.get();
}

std::string BoardPins::requestOutput(const board::Led &led, size_t index, LedPins &wires,
                                     device::Backend &backend)
{
	using Start = device::OutputConfig::Start;
	auto output = backend.output(led.pins[index],
	                             {led.keep ? Start::AsFound : Start::Off, led.circuit.period});
	const device::Output::Info info = output->info();

	if (info.initialValue > 0) {
		chips::Setting found = wires.found.value_or(chips::Setting{});
		found[index] = led.circuit.period * info.initialValue / info.maxValue;
		wires.found = found;
	}

	if (wires.socket)
		wires.socket->plug(index, std::move(output));
	else
		wires.outputs.push_back(outputs_.emplace_back(std::move(output)).get());
	return info.device;
}

void BoardPins::createGuardTasks(const board::Board &board, Clock &clock,
                                 const BudgetFiles &ledgers)
{
	const auto post = [&](const std::vector<guard::WatchedLed> &wards) {
		auto sentry = std::make_unique<guard::LineWatchdog>(clock, wards);
		for (size_t i = 0; i < wards.size(); i++)
			wires_[wards[i].led].guardState = &sentry->guardState(i);
		tasks_.push_back(std::move(sentry));
	};

	std::map<std::string, std::vector<guard::WatchedLed>> waves;
	for (size_t i = 0; i < board.leds.size(); i++) {
		const board::Led &led = board.leds[i];
		const LedPins &wires = wires_[i];
		guard::BudgetRecord *const ledger = led.isFlash() && ledgers ? ledgers(led) : nullptr;
		if (led.circuit.hasSelect()) {
			const auto darken = [&wires] {
				const int error = wires.outputs[0]->write(0);
				return error ? error : wires.outputs[1]->write(0);
			};
			auto deputy = std::make_unique<guard::BackupWriter>(clock, *wires.outputs[1]);
			post({{i, darken, ledger, deputy.get()}});
			tasks_.push_back(std::move(deputy));
		} else if (led.isFlash()) {
			post({{i, [&wires] { return wires.darken(); }, ledger}});
		} else if (led.needsGuard()) {
			waves[wires.devices].push_back({i, [&wires] { return wires.darken(); }});
		}
	}
	for (const auto &[devices, wards] : waves)
		post(wards);
}

void BoardPins::lowerSupplies() noexcept
{
	if (std::ranges::any_of(wires_, &LedPins::retained))
		return;
	for (const auto &supply : supplies_ | std::views::reverse)
		std::ignore = supply->write(0);
}

} // namespace ledpulse::controller
