// The pins of an optional LED. Its channel writes to stand-ins that always exist, and the real pins
// are plugged in behind them and pulled out again, by one other thread. Until all are there, every
// write fails with ENODEV, and only those of low get through.

#pragma once

#include <atomic>

#include "board/board.h"
#include "channels/switch_channel.h"

namespace ledpulse::controller {

/// How the fault of an LED whose chip is missing ends.
inline constexpr std::string_view awaitingChip = "It is optional, and joins when its chip comes";

class HotplugPins
{
public:
	HotplugPins(const board::Led &led, device::Backend &backend);
	HotplugPins(const HotplugPins &) = delete;
	HotplugPins &operator=(const HotplugPins &) = delete;
	~HotplugPins();

	/// The stand-in for the pin with that index.
	channels::ControlPin control(size_t pin) const;

	/// Puts a pin that has been requested behind its stand-in.
	void plug(size_t pin, std::unique_ptr<device::Output> line);
	void plug(size_t pin, std::unique_ptr<device::Pwm> channel);
	/// Lets go of the pins whose chip has gone. Returns whether there were any.
	bool dropUnplugged();
	/// Requests the pins that it lacks, low. Throws what the first to fail has thrown.
	void fill();

	bool complete() const noexcept { return lacking_ == 0; }
	const board::Led &led() const { return led_; }

private:
	class StandIn;

	const board::Led &led_;
	device::Backend &backend_;
	std::vector<std::unique_ptr<StandIn>> pins_;
	std::atomic<size_t> lacking_;
};

} // namespace ledpulse::controller
