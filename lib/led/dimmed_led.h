#pragma once

#include "led/led.h"
#include "timing/dimmer.h"

namespace ledpulse::led {

/// Any LED that is no flash.
class DimmedLed final : public Led
{
public:
	DimmedLed(const board::Led &config, Timers &timers, std::unique_ptr<timing::Dimmer> channel)
	    : Led(config, timers), channel_(std::move(channel))
	{
		channel_->onReport([this] {
			if (timing::Report report; channel_->take(report))
				absorb(report);
		});
	}

	const timing::Statistics &statistics() const override { return channel_->statistics(); }

private:
	void send(timing::Ticket ticket, unsigned level, unsigned resets) override
	{
		channel_->post({ticket, level, resets});
	}

	std::unique_ptr<timing::Dimmer> channel_;
};

} // namespace ledpulse::led
