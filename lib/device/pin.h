// The seam between ledpulse and its pins. A Backend hands them out: the kernel's, or simulated
// ones. Values are as the chip sees them, with active_low already applied.
//
// Requests throw. Writes and reads return 0 or an errno, and allocate nothing.

#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <stdexcept>
#include <string>

#include "base/time.h"

namespace ledpulse::device {

enum class Drive : uint8_t { PushPull, OpenDrain, OpenSource };
enum class Bias : uint8_t { PullUp, PullDown, Disabled, AsFound };

/// A line or PWM channel, as the board file gives it.
struct Pin {
	/// "lcd.dm". Unique on a board.
	std::string label;
	/// Where the board file names it, for messages.
	std::string place;

	/// A GPIO chip's label, name or path, or a PWM device. Empty means any GPIO chip.
	std::string chip;
	/// The line's name. If it is empty, the offset counts.
	std::string name;
	unsigned offset = 0;
	bool activeLow = false;
	bool pwm = false;
	/// These two are of the pad, whatever activeLow says.
	Drive drive = Drive::PushPull;
	Bias bias = Bias::AsFound;
};

/// "line "GPIO17"", "line 23 of "pinctrl-bcm2711"", "PWM channel 0 of "2080000.pwm"".
std::string describe(const Pin &pin);

/// A request has failed for a reason that may pass: its write failed, or ledpulse holds the line.
struct PassingFailure : std::runtime_error {
	using std::runtime_error::runtime_error;
};

/// A pin's chip is not there, or may not be opened yet.
struct MissingChip : std::runtime_error {
	using std::runtime_error::runtime_error;
};

class Output
{
public:
	virtual ~Output() = default;
	[[nodiscard]] virtual int write(bool high) noexcept = 0;
	/// Whether its chip has gone. Any thread may ask.
	virtual bool unplugged() const noexcept { return false; }
};

/// A line that leads nowhere.
class Unconnected final : public Output
{
public:
	int write(bool /*high*/) noexcept override { return 0; }
};

/// May sleep in its driver, so it is never written from the real-time thread.
class Pwm
{
public:
	virtual ~Pwm() = default;
	[[nodiscard]] virtual int write(Duration high) noexcept = 0;
	virtual bool unplugged() const noexcept { return false; }
};

/// A line whose rising edges are queued with their timestamps.
class Input
{
public:
	virtual ~Input() = default;
	/// Readable while an edge is queued.
	virtual int fd() const = 0;
	/// Takes the oldest edge. Returns EAGAIN if there is none.
	[[nodiscard]] virtual int read(Time &edge) noexcept = 0;
};

class Backend
{
public:
	virtual ~Backend() = default;
	/// The level is part of the request, so the line never shows another.
	virtual std::unique_ptr<Output> output(const Pin &pin, bool high) = 0;
	/// The channel starts out low.
	virtual std::unique_ptr<Pwm> pwm(const Pin &pin, Duration period) = 0;
	virtual std::unique_ptr<Input> input(const Pin &pin) = 0;

	// These take a pin over as it is, and set \a high to what that is.
	virtual std::unique_ptr<Output> keepOutput(const Pin &pin, bool &high)
	{
		high = false;
		return output(pin, high);
	}

	virtual std::unique_ptr<Pwm> keepPwm(const Pin &pin, Duration period, Duration &high)
	{
		high = 0ns;
		return pwm(pin, period);
	}

	/// Looks again at which chips there are.
	virtual void rescan() {}
	/// Names the device behind a pin that has been requested. Pins of one device hang together.
	virtual std::string deviceOf(const Pin &pin) const { return pin.chip; }
	/// Names a line, and the same one alike however the board spells it. Throws as a request would.
	virtual std::string lineOf(const Pin &pin) const { return describe(pin); }
};

} // namespace ledpulse::device
