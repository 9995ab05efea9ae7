#pragma once

#include "device/gpio_inventory.h"

namespace ledpulse::device {

/// Real pins: lines through libgpiod, and PWM channels through sysfs.
class KernelBackend final : public Backend
{
public:
	std::unique_ptr<Output> output(const Pin &pin, bool high) override;
	std::unique_ptr<Pwm> pwm(const Pin &pin, Duration period) override;
	std::unique_ptr<Input> input(const Pin &pin) override;
	std::unique_ptr<Output> keepOutput(const Pin &pin, bool &high) override;
	std::unique_ptr<Pwm> keepPwm(const Pin &pin, Duration period, Duration &high) override;
	void rescan() override;
	std::string deviceOf(const Pin &pin) const override;
	std::string lineOf(const Pin &pin) const override { return describe(inventory_.find(pin)); }

private:
	template <typename Request>
	auto claim(const Pin &pin, Request request);

	GpioInventory inventory_;
	/// The label of the pin that last had each line.
	std::map<std::string, std::string> claimedBy_;
	std::optional<Time> patienceEnds_;
};

} // namespace ledpulse::device
