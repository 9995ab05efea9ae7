// SPDX-License-Identifier: MIT
#pragma once

#include <fmt/format.h>

#include "daemon/bus/objects/change_signal.h"
#include "daemon/bus/objects/interface.h"
#include "dbus/multicolor_adaptor.h"
#include "led/multicolor_led.h"

namespace ledpulse::daemon {

class MulticolorInterface final : public Interface<io::ledpulse1::Multicolor_adaptor>
{
public:
	MulticolorInterface(Bus &bus, const std::string &path, led::MulticolorLed &led)
	    : Interface(bus, path), led_(led),
	      changes_(bus, getObject(), INTERFACE_NAME, led,
	               {{"Intensity",
	                 [&led] { return fmt::format("{}", fmt::join(led.intensity(), " ")); }}})
	{
	}

private:
	void SetColor(sdbus::Result<> &&call, std::vector<uint32_t> intensity,
	              uint32_t brightness) override
	{
		withBusErrors([&] { led_.setColor(intensity, brightness, replyTo(std::move(call))); });
	}

	void Intensity(const std::vector<uint32_t> &value) override
	{
		withBusErrors([&] { led_.setIntensity(value); });
	}

	std::vector<uint32_t> Intensity() override { return led_.intensity(); }
	Names Colors() override { return led_.config().colors; }

	led::MulticolorLed &led_;
	ChangeSignal changes_;
};

} // namespace ledpulse::daemon
