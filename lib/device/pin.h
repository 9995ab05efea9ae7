// SPDX-License-Identifier: MIT
#pragma once

#include <memory>
#include <string>

#include "device/output.h"

namespace ledpulse::device {

class Backend;

/// Describes one kind of output. Each kind defines its own in its source file.
struct OutputKind {
	/// What messages call it.
	const char *noun;
	Capability capability;
	/// Whether its chips appear in /dev. Otherwise only udev shows that one has come or gone.
	bool hasDeviceNode;
	/// Makes the backend that opens the kernel's outputs of this kind.
	std::unique_ptr<Backend> (*makeBackend)();
};

extern const OutputKind gpioLine;
extern const OutputKind pwmChannel;

enum class Drive : uint8_t { PushPull, OpenDrain, OpenSource };
enum class Bias : uint8_t { PullUp, PullDown, Disabled, AsFound };

/// An output or an input, as the board file describes it.
struct Pin {
	const OutputKind *kind = &gpioLine;
	/// A name such as "lcd.dm", which is unique on a board.
	std::string label;
	/// The pin's position in the board file, for messages.
	std::string place;

	/// A GPIO chip's label, name or path, or a PWM device. Empty means any GPIO chip.
	std::string chip;
	/// The line's name. If it is empty, `offset` selects the line or the channel.
	std::string name;
	unsigned offset = 0;
	bool activeLow = false;
	/// `drive` and `bias` refer to the physical pad, so `activeLow` does not invert them.
	Drive drive = Drive::PushPull;
	Bias bias = Bias::AsFound;

	/// Whether the pin is either on or off, and cannot hold a value in between.
	bool isSwitch() const { return kind->capability == Capability::Switch; }
};

/// Names a pin for people, as in: line "GPIO17", or PWM channel 0 of "2080000.pwm".
std::string describe(const Pin &pin);

} // namespace ledpulse::device
