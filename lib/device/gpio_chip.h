// SPDX-License-Identifier: MIT

// A thin wrapper around libgpiod's C API, because the C++ binding allocates on every write.
// gpio_chip_v1.cpp and gpio_chip_v2.cpp implement it for libgpiod 1 and 2, and meson picks one.

#pragma once

#include <system_error>

#include "device/backend.h"

struct gpiod_chip;

namespace ledpulse::device {

/// The name under which lines are requested.
inline constexpr const char *consumerName = "ledpulse";

struct LineInfo {
	std::string name;
	std::string consumer;
};

/// An open GPIO chip. Its functions throw std::system_error on failure.
class GpioChip
{
public:
	explicit GpioChip(const std::string &path);

	const std::string &name() const { return name_; }
	const std::string &label() const { return label_; }
	unsigned lineCount() const { return lineCount_; }
	LineInfo line(unsigned offset) const;

	/// Each line gets a request of its own: in libgpiod 1, a write sets all lines of a request.
	std::unique_ptr<Output> requestOutput(unsigned offset, const Pin &pin,
	                                      const Output::Info &info) const;
	/// Reads the line into Info::initialValue, and drives it at that level without releasing it in
	/// between.
	std::unique_ptr<Output> keepOutput(unsigned offset, const Pin &pin, Output::Info info) const;
	std::unique_ptr<Input> requestInput(unsigned offset, const Pin &pin) const;

private:
	std::shared_ptr<gpiod_chip> chip_;
	std::string name_;
	std::string label_;
	unsigned lineCount_ = 0;
};

/// For libgpiod's calls that return a null pointer and set errno.
template <typename T>
T *nonNull(T *pointer)
{
	if (!pointer)
		throw std::system_error(errno, std::generic_category());
	return pointer;
}

inline std::string orEmpty(const char *text)
{
	return text ? text : "";
}

} // namespace ledpulse::device
