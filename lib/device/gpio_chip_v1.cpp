// SPDX-License-Identifier: MIT
#include "device/gpio_chip.h"

#include <fcntl.h>
#include <gpiod.h>

#include "base/error.h"

namespace ledpulse::device {

namespace {

/// A requested line. libgpiod 1 stores a line inside its chip, so the deleter keeps the chip open.
using Request = std::shared_ptr<gpiod_line>;

int flagsOf(const Pin &pin)
{
	return (pin.activeLow ? GPIOD_LINE_REQUEST_FLAG_ACTIVE_LOW : 0) |
	       (pin.drive == Drive::OpenDrain ? GPIOD_LINE_REQUEST_FLAG_OPEN_DRAIN : 0) |
	       (pin.drive == Drive::OpenSource ? GPIOD_LINE_REQUEST_FLAG_OPEN_SOURCE : 0) |
	       (pin.bias == Bias::PullUp ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_UP : 0) |
	       (pin.bias == Bias::PullDown ? GPIOD_LINE_REQUEST_FLAG_BIAS_PULL_DOWN : 0) |
	       (pin.bias == Bias::Disabled ? GPIOD_LINE_REQUEST_FLAG_BIAS_DISABLE : 0);
}

Request request(const std::shared_ptr<gpiod_chip> &chip, unsigned offset, int type, const Pin &pin,
                bool high)
{
	gpiod_line *line = nonNull(gpiod_chip_get_line(chip.get(), offset));
	const gpiod_line_request_config config{consumerName, type, flagsOf(pin)};
	checked(gpiod_line_request(line, &config, high ? 1 : 0), "request");
	return {line, [chip](gpiod_line *held) { gpiod_line_release(held); }};
}

class OutputLine final : public Output
{
public:
	OutputLine(const Info &info, Request line) : Output(info), line_(std::move(line)) {}

	int write(uint32_t value) noexcept override
	{
		return gpiod_line_set_value(line_.get(), value ? 1 : 0) < 0 ? errno : 0;
	}

	bool unplugged() const noexcept override
	{
		return gpiod_line_update(line_.get()) < 0 && errno == ENODEV;
	}

private:
	Request line_;
};

class InputLine final : public Input
{
public:
	explicit InputLine(Request line) : line_(std::move(line))
	{
		checked(fcntl(fd(), F_SETFL, O_NONBLOCK), "fcntl");
	}

	int fd() const override { return gpiod_line_event_get_fd(line_.get()); }

	int read(Time &edge) noexcept override
	{
		gpiod_line_event event{};
		if (gpiod_line_event_read(line_.get(), &event) < 0)
			return errno;
		edge = toTime(event.ts);

		// Before Linux 5.7 the stamp is CLOCK_REALTIME, decades ahead.
		const Time now = std::chrono::steady_clock::now();
		if (edge > now + 1s)
			edge -= std::chrono::system_clock::now().time_since_epoch() - now.time_since_epoch();
		return 0;
	}

private:
	Request line_;
};

} // namespace

GpioChip::GpioChip(const std::string &path)
    : chip_(nonNull(gpiod_chip_open(path.c_str())), gpiod_chip_close),
      name_(gpiod_chip_name(chip_.get())), label_(gpiod_chip_label(chip_.get())),
      lineCount_(gpiod_chip_num_lines(chip_.get()))
{
}

LineInfo GpioChip::line(unsigned offset) const
{
	gpiod_line *line = nonNull(gpiod_chip_get_line(chip_.get(), offset));
	return {orEmpty(gpiod_line_name(line)), orEmpty(gpiod_line_consumer(line))};
}

std::unique_ptr<Output> GpioChip::requestOutput(unsigned offset, const Pin &pin,
                                                const Output::Info &info) const
{
	return std::make_unique<OutputLine>(
	    info,
	    request(chip_, offset, GPIOD_LINE_REQUEST_DIRECTION_OUTPUT, pin, info.initialValue > 0));
}

std::unique_ptr<Output> GpioChip::keepOutput(unsigned offset, const Pin &pin,
                                             Output::Info info) const
{
	// The kernel takes no drive or bias without a direction.
	Request line = request(chip_, offset, GPIOD_LINE_REQUEST_DIRECTION_AS_IS,
	                       {.activeLow = pin.activeLow}, false);
	const bool high = checked(gpiod_line_get_value(line.get()), "read") > 0;
	info.initialValue = high ? 1 : 0;
	if (gpiod_line_set_config(line.get(), GPIOD_LINE_REQUEST_DIRECTION_OUTPUT, flagsOf(pin),
	                          high ? 1 : 0) == 0)
		return std::make_unique<OutputLine>(info, std::move(line));

	// Before Linux 5.5 a request cannot be changed.
	line.reset();
	return requestOutput(offset, pin, info);
}

std::unique_ptr<Input> GpioChip::requestInput(unsigned offset, const Pin &pin) const
{
	return std::make_unique<InputLine>(
	    request(chip_, offset, GPIOD_LINE_REQUEST_EVENT_RISING_EDGE, pin, false));
}

} // namespace ledpulse::device
