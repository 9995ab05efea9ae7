// SPDX-License-Identifier: MIT
#include "capture/tap.h"

namespace ledpulse::capture {

namespace {

/// The queue holds about 50 ms of trains that are sent back to back.
constexpr size_t minCapacity = 16'000;

} // namespace

class Tap::TappedOutput final : public device::Output
{
public:
	TappedOutput(Tap &tap, uint32_t signal, std::unique_ptr<device::Output> output)
	    : Output(output->info()), tap_(tap), signal_(signal), output_(std::move(output))
	{
		record(info().initialValue);
	}

	int write(uint32_t value) noexcept override
	{
		const int error = output_->write(value);
		if (!error)
			record(value);
		return error;
	}

	bool unplugged() const noexcept override { return output_->unplugged(); }

private:
	void record(double value) noexcept { tap_.record(signal_, value / info().maxValue); }

	Tap &tap_;
	uint32_t signal_;
	std::unique_ptr<device::Output> output_;
};

Tap::Tap(device::Backend &backend, Clock &clock, const std::vector<device::Pin> &signals)
    : backend_(backend), clock_(clock), changes_(std::max(minCapacity, 4 * signals.size()))
{
	for (const device::Pin &pin : signals)
		signals_.emplace(pin.label, static_cast<uint32_t>(signals_.size()));
}

std::unique_ptr<device::Output> Tap::output(const device::Pin &pin,
                                            const device::OutputConfig &config)
{
	return std::make_unique<TappedOutput>(*this, signals_.at(pin.label),
	                                      backend_.output(pin, config));
}

void Tap::record(uint32_t signal, double value) noexcept
{
	if (!changes_.push({clock_.now(), value, signal}))
		lost_++;
}

} // namespace ledpulse::capture
