#pragma once

#include <map>
#include <vector>

#include "base/clock.h"
#include "base/ring.h"
#include "device/pin.h"

namespace ledpulse::capture {

struct Change {
	Time time;
	/// 0 or 1 for a line, the duty cycle for a PWM channel.
	double value = 0;
	uint32_t signal = 0;
};

/// Stands in front of a backend, and queues every write that succeeds with the time at which it
/// returned. That costs the writer no system call, and works from the guard's process too.
class Tap final : public device::Backend
{
public:
	/// A Change's signal indexes \a signals, which lists every output that will be requested.
	Tap(device::Backend &backend, Clock &clock, const std::vector<device::Pin> &signals);

	std::unique_ptr<device::Output> output(const device::Pin &pin, bool high) override;
	std::unique_ptr<device::Pwm> pwm(const device::Pin &pin, Duration period) override;
	std::unique_ptr<device::Input> input(const device::Pin &pin) override
	{
		return backend_.input(pin);
	}

	std::unique_ptr<device::Output> keepOutput(const device::Pin &pin, bool &high) override;
	std::unique_ptr<device::Pwm> keepPwm(const device::Pin &pin, Duration period,
	                                     Duration &high) override;
	void rescan() override { backend_.rescan(); }
	std::string deviceOf(const device::Pin &pin) const override { return backend_.deviceOf(pin); }
	std::string lineOf(const device::Pin &pin) const override { return backend_.lineOf(pin); }

	Ring<Change> &changes() { return changes_; }
	/// How many changes found the queue full since this was last asked.
	unsigned takeLosses() { return lost_.exchange(0); }

private:
	class TappedOutput;
	class TappedPwm;

	void note(uint32_t signal, double value) noexcept;

	device::Backend &backend_;
	Clock &clock_;
	std::map<std::string, uint32_t> signals_;
	Ring<Change> changes_;
	std::atomic<unsigned> lost_ = 0;
};

} // namespace ledpulse::capture
