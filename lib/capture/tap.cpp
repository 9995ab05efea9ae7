#include "capture/tap.h"

namespace ledpulse::capture {

namespace {

/// About 50 ms of trains sent back to back.
constexpr size_t leastCapacity = 16'000;

} // namespace

class Tap::TappedOutput final : public device::Output
{
public:
	TappedOutput(Tap &tap, uint32_t signal, std::unique_ptr<device::Output> line)
	    : tap_(tap), signal_(signal), line_(std::move(line))
	{
	}

	int write(bool high) noexcept override
	{
		const int error = line_->write(high);
		if (!error)
			tap_.note(signal_, high ? 1 : 0);
		return error;
	}

	bool unplugged() const noexcept override { return line_->unplugged(); }

private:
	Tap &tap_;
	uint32_t signal_;
	std::unique_ptr<device::Output> line_;
};

class Tap::TappedPwm final : public device::Pwm
{
public:
	TappedPwm(Tap &tap, uint32_t signal, std::unique_ptr<device::Pwm> channel, Duration period)
	    : tap_(tap), signal_(signal), channel_(std::move(channel)), period_(period)
	{
	}

	int write(Duration high) noexcept override
	{
		const int error = channel_->write(high);
		if (!error)
			tap_.note(signal_, ratio(high, period_));
		return error;
	}

	bool unplugged() const noexcept override { return channel_->unplugged(); }

private:
	Tap &tap_;
	uint32_t signal_;
	std::unique_ptr<device::Pwm> channel_;
	Duration period_;
};

Tap::Tap(device::Backend &backend, Clock &clock, const std::vector<device::Pin> &signals)
    : backend_(backend), clock_(clock), changes_(std::max(leastCapacity, 4 * signals.size()))
{
	for (const device::Pin &pin : signals)
		signals_.emplace(pin.label, static_cast<uint32_t>(signals_.size()));
}

std::unique_ptr<device::Output> Tap::output(const device::Pin &pin, bool high)
{
	const uint32_t signal = signals_.at(pin.label);
	auto line = std::make_unique<TappedOutput>(*this, signal, backend_.output(pin, high));
	note(signal, high ? 1 : 0);
	return line;
}

std::unique_ptr<device::Pwm> Tap::pwm(const device::Pin &pin, Duration period)
{
	const uint32_t signal = signals_.at(pin.label);
	auto channel = std::make_unique<TappedPwm>(*this, signal, backend_.pwm(pin, period), period);
	note(signal, 0);
	return channel;
}

std::unique_ptr<device::Output> Tap::keepOutput(const device::Pin &pin, bool &high)
{
	const uint32_t signal = signals_.at(pin.label);
	auto line = std::make_unique<TappedOutput>(*this, signal, backend_.keepOutput(pin, high));
	note(signal, high ? 1 : 0);
	return line;
}

std::unique_ptr<device::Pwm> Tap::keepPwm(const device::Pin &pin, Duration period, Duration &high)
{
	const uint32_t signal = signals_.at(pin.label);
	auto channel =
	    std::make_unique<TappedPwm>(*this, signal, backend_.keepPwm(pin, period, high), period);
	note(signal, ratio(high, period));
	return channel;
}

void Tap::note(uint32_t signal, double value) noexcept
{
	if (!changes_.push({clock_.now(), value, signal}))
		lost_++;
}

} // namespace ledpulse::capture
