#pragma once

#include "board/board.h"
#include "controller/hotplug_pins.h"
#include "guard/line_watchdog.h"

namespace ledpulse::controller {

/// The pins of one LED.
struct LedPins {
	/// In the order of board::Led::pins.
	std::vector<device::Output *> outputs;
	/// Flashes that have the same line have the same one of these.
	device::Input *trigger = nullptr;
	/// Names the devices behind the controls.
	std::string devices;
	/// Null unless it needs the guard.
	guard::GuardState *guardState = nullptr;
	/// Null unless it is optional.
	std::unique_ptr<HotplugPins> socket;
	/// Why an optional LED had to start without its chip.
	std::string absence;
	/// Where the controls were, if it is to be kept and they were not all low.
	std::optional<chips::Setting> found;

	/// Whether the LED has been shut down already, so that closing the wiring need not touch it.
	bool shutDown = false;
	/// Whether it has been left lit, and so needs its supply.
	bool retained = false;

	/// Drives the controls low, in their order. Returns 0 or an errno, and ENODEV only if every
	/// write that failed said so.
	int darken() const noexcept;
};

/// Owns a board's pins. Closing a line turns nothing off, so it leaves them dark however it ends.
class BoardPins
{
public:
	/// Gives a flash's ledger, or null for one that is forgotten with the daemon.
	using BudgetFiles = std::function<guard::BudgetRecord *(const board::Led &)>;

	/// Requests every control pin low, and only then raises the supplies, one after the other.
	/// If pins cannot be had, it drives the others low and throws with a line for each.
	/// An LED that is to be kept, and is found lit, counts as shut down and retained for now.
	BoardPins(const board::Board &board, device::Backend &backend, Clock &clock,
	          const BudgetFiles &ledgers = {});
	BoardPins(const BoardPins &) = delete;
	BoardPins &operator=(const BoardPins &) = delete;
	~BoardPins();

	/// By the LED's index on the board.
	LedPins &operator[](size_t index) { return wires_[index]; }

	/// One for each line of a flash, and one for each device with software PWM.
	const guard::Tasks &guardTasks() const { return tasks_; }

private:
	void request(const board::Led &led, LedPins &wires, device::Backend &backend, Names &errors);
	/// Returns the name of the output's device.
	std::string requestOutput(const board::Led &led, size_t index, LedPins &wires,
	                          device::Backend &backend);
	device::Input *requestTrigger(const device::Pin &pin, device::Backend &backend);
	void createGuardTasks(const board::Board &board, Clock &clock, const BudgetFiles &ledgers);
	void lowerSupplies() noexcept;

	std::vector<LedPins> wires_;
	std::vector<std::unique_ptr<device::Output>> outputs_;
	/// By the line, and how it is set up.
	std::map<std::tuple<std::string, bool, device::Bias>, std::unique_ptr<device::Input>> triggers_;
	std::vector<std::unique_ptr<device::Output>> supplies_;
	guard::Tasks tasks_;
};

} // namespace ledpulse::controller
