// SPDX-License-Identifier: MIT

// The outputs of an optional LED, whose chip may come and go.
//
// The LED's channel writes to proxy outputs, which always exist. One other thread plugs the real
// outputs in behind the proxies and takes them out again. While any real output is missing, every
// write fails with ENODEV. A write of 0 still reaches the outputs that are there, so that the LED
// can be turned off.

#pragma once

#include <atomic>

#include "board/board.h"
#include "device/backend.h"

namespace ledpulse::controller {

/// The last sentence of the fault of an LED whose chip is missing.
inline constexpr std::string_view awaitingChip = "It is optional, and joins when its chip comes";

class HotplugPins
{
public:
	HotplugPins(const board::Led &led, device::Backend &backend);
	HotplugPins(const HotplugPins &) = delete;
	HotplugPins &operator=(const HotplugPins &) = delete;
	~HotplugPins();

	device::Output &proxy(size_t pin) const;

	/// Puts an \a output that has been opened behind the proxy of that \a pin.
	void plug(size_t pin, std::unique_ptr<device::Output> output);
	/// Closes the outputs whose chip has gone. Returns whether there were any.
	bool dropUnplugged();
	/// Opens the missing outputs, turned off. It tries them all, and then throws the first error.
	void openMissing();

	bool complete() const noexcept { return missing_ == 0; }
	const board::Led &led() const { return led_; }

private:
	class ProxyOutput;

	const board::Led &led_;
	device::Backend &backend_;
	std::vector<std::unique_ptr<ProxyOutput>> proxies_;
	std::atomic<size_t> missing_;
};

} // namespace ledpulse::controller
