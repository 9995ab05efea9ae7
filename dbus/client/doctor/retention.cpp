// SPDX-License-Identifier: MIT
#include <algorithm>

#include "base/fd.h"
#include "dbus/client/doctor/checks.h"
#include "device/gpio_inventory.h"

namespace ledpulse::client {

namespace {

bool piKeepsOutputs()
{
	try {
		return readFile("/sys/module/pinctrl_bcm2835/parameters/persist_gpio_outputs", 8)
		    .starts_with('Y');
	} catch (const std::system_error &) {
		return false;
	}
}

bool isPiLine(const device::GpioInventory &inventory, const device::Pin &pin)
{
	try {
		return pin.kind == &device::gpioLine &&
		       inventory.find(pin).device->label().starts_with("pinctrl-bcm2");
	} catch (const std::runtime_error &) {
		return false; // The pin check reports this error.
	}
}

} // namespace

void checkRetention(const board::Board &board, Findings &findings)
{
	if (std::ranges::none_of(board.leds, &board::Led::retainAtShutdown) || piKeepsOutputs())
		return;

	const device::GpioInventory inventory;
	const auto dropped = [&](const device::Pin &pin) { return isPiLine(inventory, pin); };
	const bool supplyDropped = std::ranges::any_of(board.supplies, dropped, &board::Supply::pin);

	for (const board::Led &led : board.leds) {
		if (led.retainAtShutdown && (supplyDropped || std::ranges::any_of(led.pins, dropped)))
			findings.push_back(
			    {"board", led.name, Verdict::Warning,
			     "it is retained, but may go out when the daemon stops: a mainline kernel turns a "
			     "Pi's released line into an input",
			     "boot with pinctrl_bcm2835.persist_gpio_outputs=1, or use Raspberry Pi's kernel"});
	}
}

} // namespace ledpulse::client
