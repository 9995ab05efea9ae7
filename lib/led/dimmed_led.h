// SPDX-License-Identifier: MIT
#pragma once

#include "channels/dimmer.h"
#include "led/fault_text.h"
#include "led/led.h"

namespace ledpulse::led {

/// An ordinary LED with one channel: neither a flash nor a multicolour LED.
class DimmedLed final : public Led
{
public:
	DimmedLed(const board::Led &config, Timers &timers, std::unique_ptr<channels::Dimmer> channel)
	    : Led(config, timers), channel_(std::move(channel))
	{
		channel_->onStatus([this] { collect(); });
	}

	const channels::Statistics &statistics() const override { return channel_->statistics(); }

	/// The channel restarts by itself after a cut, and its next status clears the fault.
	void handleGuardCut() override
	{
		if (!fault() && actualBrightness() > 0)
			record(
			    0,
			    explainTimeout(*channel_, config(), "the guard has turned the LED off meanwhile"),
			    false);
		commit();
	}

private:
	void handleTimeout(channels::Sequence sequence) override
	{
		answerWithoutStatus(
		    sequence, explainTimeout(*channel_, config(), "the level will be sent once it can be"));
	}

	void collect() override
	{
		if (channels::Status status; channel_->take(status))
			handleStatus(status);
	}

	void send(channels::Sequence sequence, unsigned level, unsigned resets) override
	{
		channel_->post({sequence, level, resets});
	}

	std::unique_ptr<channels::Dimmer> channel_;
};

} // namespace ledpulse::led
