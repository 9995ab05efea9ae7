#pragma once

#include <map>

#include "base/fd.h"
#include "device/pin.h"

namespace ledpulse::sim {

/// Pins that lead nowhere. A Recorder in front of them passes their edges to simulated chips.
class Backend final : public gpio::Backend
{
public:
	std::unique_ptr<gpio::Output> output(const gpio::Pin &pin, bool high) override;
	std::unique_ptr<gpio::Pwm> pwm(const gpio::Pin &pin, Duration period) override;
	std::unique_ptr<gpio::Input> input(const gpio::Pin &pin) override;

	/// Queues a rising edge on an input that has been requested, as a sensor would.
	void raise(const gpio::Pin &pin, Time time) const;

private:
	std::map<std::string, Fd> inputs_;
};

} // namespace ledpulse::sim
