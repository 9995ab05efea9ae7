// SPDX-License-Identifier: MIT
#pragma once

#include "board/board.h"
#include "controller/hotplug_pins.h"
#include "guard/line_watchdog.h"

namespace ledpulse::controller {

/// The pins of one LED.
struct LedPins {
	/// In the order of board::Led::pins.
	std::vector<device::Output *> outputs;
	/// The trigger line, if any. Flashes on the same line share one Input.
	device::Input *trigger = nullptr;
	/// The names of the outputs' devices, joined by "+". LEDs with equal names share a thread.
	std::string devices;
	/// Whether a write to any of the outputs can sleep. A device that is still missing counts so.
	bool canSleep = false;
	/// Null unless the LED needs the guard.
	guard::GuardState *guardState = nullptr;
	/// Null unless the LED is optional.
	std::unique_ptr<HotplugPins> hotplug;
	/// Why an optional LED had to start without its chip.
	std::string missingReason;
	/// The values at which the outputs were found, if the LED has `keep` set and was lit.
	std::optional<chips::Setting> found;

	/// Whether the LED has been shut down already, so that ~BoardPins() need not write to it.
	bool shutDown = false;
	/// Whether the LED has been left lit, and so needs the supplies to stay on.
	bool retained = false;

	/// Turns off the outputs in order. Returns 0 or an errno, which is ENODEV only if every failed
	/// write gave ENODEV.
	int darken() const noexcept;
};

/// Owns a board's pins. Releasing a GPIO line does not drive it low, so the destructor turns off
/// every LED that has not been shut down.
class BoardPins
{
public:
	/// Returns the stored BudgetRecord of a flash, or null if its budget is kept in memory only.
	using BudgetFiles = std::function<guard::BudgetRecord *(const board::Led &)>;

	/// Requests every LED's outputs turned off, and only then raises the supplies one by one. If
	/// any pin cannot be requested, it turns the others off and throws, with one line of text for
	/// each such pin. An LED that has `keep` set and is found lit stays lit, and counts as shutDown
	/// and retained until Controller::takeStartLevel().
	BoardPins(const board::Board &board, device::Backend &backend, Clock &clock,
	          const BudgetFiles &budgetFiles = {});
	BoardPins(const BoardPins &) = delete;
	BoardPins &operator=(const BoardPins &) = delete;
	~BoardPins();

	/// By the LED's index on the board.
	LedPins &operator[](size_t index) { return leds_[index]; }

	/// There is a task for each line of a flash, and one for each device with software PWM.
	const guard::Tasks &guardTasks() const { return tasks_; }

private:
	void request(const board::Led &led, LedPins &pins, device::Backend &backend, Names &errors);
	/// Returns the name of the output's device.
	std::string requestOutput(const board::Led &led, size_t index, LedPins &pins,
	                          device::Backend &backend);
	device::Input *requestTrigger(const device::Pin &pin, device::Backend &backend);
	void createGuardTasks(const board::Board &board, Clock &clock, const BudgetFiles &budgetFiles);
	void lowerSupplies() noexcept;

	std::vector<LedPins> leds_;
	std::vector<std::unique_ptr<device::Output>> outputs_;
	/// The key is the line's canonical name, whether it is active low, and its bias.
	std::map<std::tuple<std::string, bool, device::Bias>, std::unique_ptr<device::Input>> triggers_;
	std::vector<std::unique_ptr<device::Output>> supplies_;
	guard::Tasks tasks_;
};

} // namespace ledpulse::controller
