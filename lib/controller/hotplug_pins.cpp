// SPDX-License-Identifier: MIT
#include "controller/hotplug_pins.h"

#include <cerrno>
#include <exception>
#include <thread>

namespace ledpulse::controller {

class HotplugPins::ProxyOutput final : public device::Output
{
public:
	ProxyOutput(const HotplugPins &pins, const Info &info) : Output(info), pins_(pins) {}

	int write(uint32_t value) noexcept override
	{
		writers_++;
		const bool complete = pins_.complete();
		int error = ENODEV;
		if (plugged_ && (complete || value == 0))
			error =
			    output_->write(device::rescale(value, info().maxValue, output_->info().maxValue));
		writers_--;
		return device::worseError(error, complete ? 0 : ENODEV);
	}

	bool unplugged() const noexcept override { return plugged_ && output_->unplugged(); }
	bool plugged() const noexcept { return plugged_; }

	void plug(std::unique_ptr<device::Output> output)
	{
		output_ = std::move(output);
		plugged_ = true;
	}

	void unplug()
	{
		// A write that began before this store may still be using the output.
		plugged_ = false;
		while (writers_ > 0)
			std::this_thread::sleep_for(1ms);
		output_.reset();
	}

private:
	const HotplugPins &pins_;
	std::unique_ptr<device::Output> output_;
	std::atomic<bool> plugged_ = false;
	std::atomic<unsigned> writers_ = 0;
};

HotplugPins::HotplugPins(const board::Led &led, device::Backend &backend)
    : led_(led), backend_(backend), missing_(led.pins.size())
{
	for (const device::Pin &pin : led.pins)
		proxies_.push_back(std::make_unique<ProxyOutput>(
		    *this, expectedInfo(pin, {.period = led.circuit.period})));
}

HotplugPins::~HotplugPins() = default;

device::Output &HotplugPins::proxy(size_t pin) const
{
	return *proxies_[pin];
}

void HotplugPins::plug(size_t pin, std::unique_ptr<device::Output> output)
{
	proxies_[pin]->plug(std::move(output));
	missing_--;
}

bool HotplugPins::dropUnplugged()
{
	bool dropped = false;
	for (const auto &proxy : proxies_) {
		if (proxy->unplugged()) {
			missing_++;
			proxy->unplug();
			dropped = true;
		}
	}
	return dropped;
}

void HotplugPins::openMissing()
{
	std::exception_ptr first;
	for (size_t pin = 0; pin < proxies_.size(); pin++) {
		if (proxies_[pin]->plugged())
			continue;
		try {
			plug(pin, backend_.output(led_.pins[pin], {.period = led_.circuit.period}));
		} catch (const std::runtime_error &) {
			first = first ? first : std::current_exception();
		}
	}
	if (first)
		std::rethrow_exception(first);
}

} // namespace ledpulse::controller
