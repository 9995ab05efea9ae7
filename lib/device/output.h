// SPDX-License-Identifier: MIT

// An Output is anything that a channel writes in order to light an LED, such as a GPIO line or a
// PWM channel. The channels, the guard, hotplug and tracing never ask which of them they have. They
// ask what the output can do, and write values on the output's own scale.
//
// To add a kind of output, write one file like sysfs_pwm.cpp, with an Output, a Backend that opens
// it, and an OutputKind, which pin.h declares. Then let board/pin_reader.cpp set Pin::kind to it.
// The levels of an LED, and the keys that it may have, still come from the LED's chip in board/.

#pragma once

#include <cerrno>
#include <cstdint>
#include <string>
#include <utility>

namespace ledpulse::device {

/// What an output can do by itself.
enum class Capability : uint8_t {
	/// It is either on or off. A duty cycle on it takes software PWM.
	Switch,
	/// It holds a duty cycle. Its values are the nanoseconds for which it is high in each period.
	DutyCycle,
	/// It holds one of a number of levels.
	Level,
};

class Output
{
public:
	struct Info {
		Capability capability = Capability::Switch;
		/// The value that turns the output fully on.
		uint32_t maxValue = 1;
		/// The value that the output had when it had just been opened.
		uint32_t initialValue = 0;
		/// Outputs of one device share a driver, so if a write to one hangs, so may the others.
		std::string device;
		/// Whether a write can sleep in the driver, as it does on an I2C bus.
		bool canSleep = false;
	};

	explicit Output(Info info) : info_(std::move(info)) {}
	virtual ~Output() = default;

	const Info &info() const noexcept { return info_; }

	/// Sets the output to a \a value from 0, which is off, to Info::maxValue. "active_low" is
	/// applied inside. Returns 0 or an errno. It must not allocate, since the real-time thread
	/// calls it.
	[[nodiscard]] virtual int write(uint32_t value) noexcept = 0;
	/// Whether the device has been removed. Any thread may ask.
	virtual bool unplugged() const noexcept { return false; }

protected:
	Info info_;
};

/// Converts a \a value on a scale up to \a from to the nearest on a scale up to \a to. Only 0 gives
/// 0, so that an LED that should be lit is not left dark.
constexpr uint32_t rescale(uint32_t value, uint32_t from, uint32_t to)
{
	const auto nearest = static_cast<uint32_t>((uint64_t{value} * to + from / 2) / from);
	return value > 0 && nearest == 0 ? 1 : nearest;
}

/// Combines the results of two writes. The result is ENODEV only if no other error occurred,
/// because ENODEV tells the caller that another try cannot help.
constexpr int worseError(int first, int second)
{
	return second && (!first || first == ENODEV) ? second : first;
}

/// An output that is connected to nothing.
class NullOutput final : public Output
{
public:
	using Output::Output;
	int write(uint32_t /*value*/) noexcept override { return 0; }
};

} // namespace ledpulse::device
