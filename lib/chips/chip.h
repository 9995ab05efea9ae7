// SPDX-License-Identifier: MIT

// A Chip describes a kind of chip, and a Circuit describes one chip as it is connected on a board.
// Both are plain data, which board/ reads from JSON. No chip has code of its own.

#pragma once

#include <array>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "base/text.h"
#include "base/time.h"

namespace ledpulse::chips {

/// The widths that a phase may have.
struct Window {
	Duration min{};
	Duration max = forever;

	bool contains(Duration width) const { return width >= min && width <= max; }
};

/// How a chip turns low pulses into a row of its current table.
struct Counting {
	/// Each row's share of the full current, falling. The chip wakes at row 0.
	std::vector<double> rows;

	/// If set, each pulse advances one row and wraps. Otherwise each burst restarts the count.
	bool accumulates = false;
	/// The row that a burst of one pulse selects, where the count restarts.
	unsigned firstPulseRow = 1;
	/// Whether the edge that wakes the chip counts as the burst's first pulse.
	bool wakeIsPulse = false;

	Window low;
	Window high;
	/// The least time from waking to the first pulse.
	Duration wake{};
	/// A high this long ends a burst.
	Duration latch{};
};

/// How a chip takes its level as a code, in a frame of pulse widths. The line idles high, and bytes
/// go with their top bit first. A bit is a low and a high: a 1 if the high lasts at least twice as
/// long as the low, and a 0 if the low lasts at least twice as long as the high.
struct Framing {
	/// The share of the full current at each code from 1 up, rising.
	std::vector<double> codes;
	/// The byte that comes before the code, if any does.
	std::optional<uint8_t> address;
	/// Whether only a shutdown may follow code 0, because a higher code can then destroy the chip.
	bool zeroIsFinal = false;

	/// After a shutdown, the chip takes frames only after an entry sequence: a high of at least
	/// entryHigh and a low of at least entryLow, both within entryWindow.
	Duration entryHigh{};
	Duration entryLow{};
	Duration entryWindow{};

	Window shortPhase;
	Duration longMax{};
	/// The nominal widths at which phases are sent.
	Duration usualShort{};
	Duration usualLong{};

	/// The minimum high before a byte, low after a byte, and high after a frame.
	Duration start{};
	Duration end{};
	Duration latch{};
};

struct PwmLimits {
	double maxHertz = 0;
	double minDuty = 0;
};

struct FlashParameters {
	/// The current in amperes is setVolts over the set resistor. Zero if there is no resistor.
	double setVolts = 0;
	double torchMicroamps = 0;
	double flashMicroamps = 0;
	double ratedFlashMicroamps = 0;
	/// From a change of the select line to the rise of the enable line.
	Duration selectSettle{};
};

enum class Protocol : uint8_t { PulseCount, OnOff, TorchFlash, PulseWidth, Pwm, Flash };

struct Chip {
	std::string name;
	std::string source;
	std::string confidence;
	Names assumptions;

	Protocol protocol = Protocol::PulseCount;
	/// The control line; for a flash, the enable line and then any select line.
	Names lines;
	unsigned channels = 1;

	double fullMicroamps = 0;
	/// The full current is this over R_LED. Zero if no resistor sets it.
	double senseVolts = 0;
	/// The chip's rated current, which for a flash is the torch rating. Zero if unknown.
	double ratedMicroamps = 0;

	/// A low this long shuts the chip down.
	Duration off{};
	Counting counting;
	Framing framing;

	/// For a chip whose control line is really two, LINE1 and LINE2: the share of the full
	/// current at 00, 01, 10 and 11.
	std::optional<std::array<double, 4>> truthTable;
	std::optional<PwmLimits> pwm;

	FlashParameters flash;
};

enum class Dimming : uint8_t { SingleWire, Static, Pwm, Analog, OnOff, Flash };

/// The resistors that feed a filtered PWM signal into the feedback pin.
struct AnalogNetwork {
	double r1OverR2 = 0;
	double pwmVolts = 0;
	Duration settle{};
};

/// Describes an LED whose light follows a duty cycle. The enable line, if any, is the first pin.
struct PlainPwm {
	/// The duty level for each brightness. It need not rise. The largest means the whole period.
	std::vector<uint32_t> levels;
	bool hasEnable = false;
	/// enableDelay runs from the start of the PWM to the rise of the enable line, and disableDelay
	/// from the fall of the enable line to the end of the PWM.
	Duration enableDelay{};
	Duration disableDelay{};

	size_t pwmPin() const { return hasEnable ? 1 : 0; }
};

/// No chip has more control pins than this.
inline constexpr size_t maxPins = 2;

/// Replaces an unknown full current, so that levels still have distinct currents internally.
inline constexpr double nominalMicroamps = 1e6;

/// One chip with the parts around it.
struct Circuit {
	std::shared_ptr<const Chip> chip;
	Dimming dimming = Dimming::SingleWire;

	/// The full current of each of the chip's LED channels. On a flash, this is the torch current.
	double fullMicroamps = 0;
	double flashMicroamps = 0;
	/// If false, both currents are nominalMicroamps, and must not be shown to users.
	bool currentKnown = true;

	/// The PWM period, which is arbitrary without PWM. A high of one period is a steady high.
	Duration period = 1ms;
	/// Which control pins are PWM channels and not lines.
	std::array<bool, maxPins> hardwarePwm{};
	AnalogNetwork analog;
	PlainPwm plain;

	void forgetCurrent()
	{
		fullMicroamps = flashMicroamps = nominalMicroamps;
		currentKnown = false;
	}

	/// For a flash: whether a second line chooses between a torch current and the flash's.
	bool hasSelect() const { return chip->protocol == Protocol::TorchFlash; }
	bool usesFrames() const { return chip->protocol == Protocol::PulseWidth; }
	bool usesPlainPwm() const { return dimming == Dimming::Pwm && !chip->pwm; }
	bool usesHardwarePwm() const { return hardwarePwm[0] || hardwarePwm[1]; }
	bool usesSoftwarePwm() const { return dimming == Dimming::Pwm && !usesHardwarePwm(); }

	/// Whether the current follows the chip's truth table.
	bool usesTwoPins() const
	{
		return chip->truthTable && (dimming == Dimming::Static || dimming == Dimming::Pwm);
	}
};

} // namespace ledpulse::chips
