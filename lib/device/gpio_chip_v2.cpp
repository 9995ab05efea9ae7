// SPDX-License-Identifier: MIT
#include "device/gpio_chip.h"

#include <fcntl.h>
#include <gpiod.h>
#include <linux/gpio.h>
#include <unistd.h>

#include "base/error.h"

namespace ledpulse::device {

namespace {

template <typename T>
using Owned = std::unique_ptr<T, void (*)(T *)>;

template <typename T>
Owned<T> own(T *object, void (*release)(T *))
{
	return {nonNull(object), release};
}

gpiod_line_drive driveOf(Drive drive)
{
	if (drive == Drive::PushPull)
		return GPIOD_LINE_DRIVE_PUSH_PULL;
	return drive == Drive::OpenDrain ? GPIOD_LINE_DRIVE_OPEN_DRAIN : GPIOD_LINE_DRIVE_OPEN_SOURCE;
}

gpiod_line_bias biasOf(Bias bias)
{
	if (bias == Bias::PullUp || bias == Bias::PullDown)
		return bias == Bias::PullUp ? GPIOD_LINE_BIAS_PULL_UP : GPIOD_LINE_BIAS_PULL_DOWN;
	return bias == Bias::Disabled ? GPIOD_LINE_BIAS_DISABLED : GPIOD_LINE_BIAS_AS_IS;
}

Owned<gpiod_line_settings> settingsFor(gpiod_line_direction direction, const Pin &pin)
{
	auto settings = own(gpiod_line_settings_new(), gpiod_line_settings_free);
	gpiod_line_settings_set_direction(settings.get(), direction);
	gpiod_line_settings_set_active_low(settings.get(), pin.activeLow);
	gpiod_line_settings_set_drive(settings.get(), driveOf(pin.drive));
	gpiod_line_settings_set_bias(settings.get(), biasOf(pin.bias));
	return settings;
}

Owned<gpiod_line_config> configFor(unsigned offset, gpiod_line_settings *settings)
{
	auto lines = own(gpiod_line_config_new(), gpiod_line_config_free);
	checked(gpiod_line_config_add_line_settings(lines.get(), &offset, 1, settings), "settings");
	return lines;
}

Owned<gpiod_line_request> request(gpiod_chip *chip, unsigned offset, gpiod_line_settings *settings)
{
	const auto config = own(gpiod_request_config_new(), gpiod_request_config_free);
	gpiod_request_config_set_consumer(config.get(), consumerName);
	return own(gpiod_chip_request_lines(chip, config.get(), configFor(offset, settings).get()),
	           gpiod_line_request_release);
}

gpiod_line_value valueOf(bool high)
{
	return high ? GPIOD_LINE_VALUE_ACTIVE : GPIOD_LINE_VALUE_INACTIVE;
}

class OutputLine final : public Output
{
public:
	OutputLine(const Info &info, std::shared_ptr<gpiod_chip> chip, Owned<gpiod_line_request> line,
	           unsigned offset)
	    : Output(info), chip_(std::move(chip)), line_(std::move(line)), offset_(offset)
	{
	}

	int write(uint32_t value) noexcept override
	{
		return gpiod_line_request_set_value(line_.get(), offset_, valueOf(value > 0)) < 0 ? errno
		                                                                                  : 0;
	}

	bool unplugged() const noexcept override
	{
		const Owned<gpiod_chip_info> chipInfo(gpiod_chip_get_info(chip_.get()),
		                                      gpiod_chip_info_free);
		return !chipInfo && errno == ENODEV;
	}

private:
	std::shared_ptr<gpiod_chip> chip_;
	Owned<gpiod_line_request> line_;
	unsigned offset_;
};

class InputLine final : public Input
{
public:
	explicit InputLine(Owned<gpiod_line_request> line) : line_(std::move(line))
	{
		checked(fcntl(fd(), F_SETFL, O_NONBLOCK), "fcntl");
	}

	int fd() const override { return gpiod_line_request_get_fd(line_.get()); }

	int read(Time &edge) noexcept override
	{
		// libgpiod reads into a buffer object, which two threads could not share.
		gpio_v2_line_event event{};
		if (::read(fd(), &event, sizeof(event)) < 0)
			return errno;
		edge = Time(Duration(event.timestamp_ns));
		return 0;
	}

private:
	Owned<gpiod_line_request> line_;
};

} // namespace

GpioChip::GpioChip(const std::string &path)
    : chip_(nonNull(gpiod_chip_open(path.c_str())), gpiod_chip_close)
{
	const auto info = own(gpiod_chip_get_info(chip_.get()), gpiod_chip_info_free);
	name_ = gpiod_chip_info_get_name(info.get());
	label_ = gpiod_chip_info_get_label(info.get());
	lineCount_ = static_cast<unsigned>(gpiod_chip_info_get_num_lines(info.get()));
}

LineInfo GpioChip::line(unsigned offset) const
{
	const auto info = own(gpiod_chip_get_line_info(chip_.get(), offset), gpiod_line_info_free);
	return {orEmpty(gpiod_line_info_get_name(info.get())),
	        orEmpty(gpiod_line_info_get_consumer(info.get()))};
}

std::unique_ptr<Output> GpioChip::requestOutput(unsigned offset, const Pin &pin,
                                                const Output::Info &info) const
{
	const auto settings = settingsFor(GPIOD_LINE_DIRECTION_OUTPUT, pin);
	gpiod_line_settings_set_output_value(settings.get(), valueOf(info.initialValue > 0));
	return std::make_unique<OutputLine>(info, chip_, request(chip_.get(), offset, settings.get()),
	                                    offset);
}

std::unique_ptr<Output> GpioChip::keepOutput(unsigned offset, const Pin &pin,
                                             Output::Info info) const
{
	// The kernel takes no drive or bias without a direction.
	const auto asFound = settingsFor(GPIOD_LINE_DIRECTION_AS_IS, {.activeLow = pin.activeLow});
	auto line = request(chip_.get(), offset, asFound.get());
	const bool high = checked<int>(gpiod_line_request_get_value(line.get(), offset), "read") > 0;
	info.initialValue = high ? 1 : 0;

	const auto settings = settingsFor(GPIOD_LINE_DIRECTION_OUTPUT, pin);
	gpiod_line_settings_set_output_value(settings.get(), valueOf(high));
	checked(
	    gpiod_line_request_reconfigure_lines(line.get(), configFor(offset, settings.get()).get()),
	    "reconfigure");
	return std::make_unique<OutputLine>(info, chip_, std::move(line), offset);
}

std::unique_ptr<Input> GpioChip::requestInput(unsigned offset, const Pin &pin) const
{
	const auto settings = settingsFor(GPIOD_LINE_DIRECTION_INPUT, pin);
	gpiod_line_settings_set_edge_detection(settings.get(), GPIOD_LINE_EDGE_RISING);
	return std::make_unique<InputLine>(request(chip_.get(), offset, settings.get()));
}

} // namespace ledpulse::device
