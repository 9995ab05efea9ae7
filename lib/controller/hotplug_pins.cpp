#include "controller/hotplug_pins.h"

#include <cerrno>
#include <exception>
#include <thread>

namespace ledpulse::controller {

class HotplugPins::StandIn final : public device::Output, public device::Pwm
{
public:
	explicit StandIn(const HotplugPins &socket) : socket_(socket) {}

	int write(bool high) noexcept override { return pass(line, high); }
	int write(Duration high) noexcept override { return pass(channel, high); }

	bool unplugged() const noexcept override
	{
		return plugged && (line ? line->unplugged() : channel->unplugged());
	}

	void pull()
	{
		plugged = false;
		while (writers_ > 0)
			std::this_thread::sleep_for(1ms);
		line.reset();
		channel.reset();
	}

	/// These two change only while it is not plugged.
	std::unique_ptr<device::Output> line;
	std::unique_ptr<device::Pwm> channel;
	std::atomic<bool> plugged = false;

private:
	template <typename Pin, typename Value>
	int pass(const Pin &pin, Value value) noexcept
	{
		writers_++;
		const bool complete = socket_.complete();
		const int error = plugged && (complete || value == Value{}) ? pin->write(value) : ENODEV;
		writers_--;
		return complete ? error : ENODEV;
	}

	const HotplugPins &socket_;
	std::atomic<unsigned> writers_ = 0;
};

HotplugPins::HotplugPins(const board::Led &led, device::Backend &backend)
    : led_(led), backend_(backend), lacking_(led.pins.size())
{
	while (pins_.size() < led.pins.size())
		pins_.push_back(std::make_unique<StandIn>(*this));
}

HotplugPins::~HotplugPins() = default;

channels::ControlPin HotplugPins::control(size_t pin) const
{
	if (led_.pins[pin].pwm)
		return static_cast<device::Pwm *>(pins_[pin].get());
	return static_cast<device::Output *>(pins_[pin].get());
}

void HotplugPins::plug(size_t pin, std::unique_ptr<device::Output> line)
{
	pins_[pin]->line = std::move(line);
	pins_[pin]->plugged = true;
	lacking_--;
}

void HotplugPins::plug(size_t pin, std::unique_ptr<device::Pwm> channel)
{
	pins_[pin]->channel = std::move(channel);
	pins_[pin]->plugged = true;
	lacking_--;
}

bool HotplugPins::dropUnplugged()
{
	bool dropped = false;
	for (const auto &pin : pins_) {
		if (pin->unplugged()) {
			lacking_++;
			pin->pull();
			dropped = true;
		}
	}
	return dropped;
}

void HotplugPins::fill()
{
	std::exception_ptr first;
	for (size_t index = 0; index < pins_.size(); index++) {
		const device::Pin &pin = led_.pins[index];
		if (pins_[index]->plugged)
			continue;
		try {
			if (pin.pwm)
				plug(index, backend_.pwm(pin, led_.circuit.period));
			else
				plug(index, backend_.output(pin, false));
		} catch (const std::runtime_error &) {
			first = first ? first : std::current_exception();
		}
	}
	if (first)
		std::rethrow_exception(first);
}

} // namespace ledpulse::controller
