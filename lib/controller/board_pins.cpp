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
	for (const channels::ControlPin &pin : controls) {
		const auto *const line = std::get_if<device::Output *>(&pin);
		const auto *const channel = std::get_if<device::Pwm *>(&pin);
		const int error = line ? (*line)->write(false) : (*channel)->write(0ns);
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
			supplies_.push_back(backend.output(supply.pin, true));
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

template <typename Pin>
Pin *BoardPins::own(std::unique_ptr<Pin> pin)
{
	Pin *const owned = pin.get();
	owned_.emplace_back(std::move(pin));
	return owned;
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
			wires.controls.push_back(wires.socket->control(index));
		attempt(pin, errors, [&] {
			try {
				requestControl(led, index, wires, backend);
				devices.insert(backend.deviceOf(pin));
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
	device::Input *&input = triggers_[{backend.lineOf(pin), pin.activeLow, pin.bias}];
	if (!input)
		input = own(backend.input(pin));
	return input;
}

void BoardPins::requestControl(const board::Led &led, size_t index, LedPins &wires,
                               device::Backend &backend)
{
	const auto connect = [&](auto handle) {
		if (wires.socket)
			wires.socket->plug(index, std::move(handle));
		else
			wires.controls.emplace_back(this->own(std::move(handle)));
	};

	const device::Pin &pin = led.pins[index];
	const Duration period = led.circuit.period;
	Duration high{};
	if (pin.pwm) {
		connect(led.keep ? backend.keepPwm(pin, period, high) : backend.pwm(pin, period));
	} else {
		bool lit = false;
		connect(led.keep ? backend.keepOutput(pin, lit) : backend.output(pin, false));
		high = lit ? period : 0ns;
	}

	if (high > 0ns) {
		chips::Setting found = wires.found.value_or(chips::Setting{});
		found[index] = high;
		wires.found = found;
	}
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
				const int error = wires.line(0).write(false);
				return error ? error : wires.line(1).write(false);
			};
			auto deputy = std::make_unique<guard::BackupWriter>(clock, wires.line(1));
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
		std::ignore = supply->write(false);
}

} // namespace ledpulse::controller
