// SPDX-License-Identifier: MIT

// The content of a board file, after validation. Loading a board touches no hardware, so a file can
// be checked on any machine.

#pragma once

#include <filesystem>
#include <map>

#include "chips/scale.h"
#include "device/pin.h"

namespace ledpulse::board {

inline constexpr const char *defaultPath = "/etc/ledpulse/board.json";

struct Realtime {
	int priority = 80;
	std::optional<unsigned> cpu;
	bool required = false;
	/// How long after a write has returned its edge may still be on the way to the pin.
	Duration margin = 250ns;
};

struct Supply {
	device::Pin pin;
	Duration settle{};
};

/// An interlock keeps a flash off while the number in `file` is above `above` or below `below`, or
/// cannot be read.
struct Interlock {
	std::string file;
	std::optional<double> above;
	std::optional<double> below;
};

struct FlashLimits {
	bool hasTorch = true;
	Duration maxTimeout = 300ms;
	double maxDuty = 0.1;
	Duration torchMaxTimeout = forever;
	Duration armTimeout = 10s;
	Duration triggerHoldoff{};
	std::vector<Interlock> interlocks;
};

/// A trigger's parameters are text, as they are in sysfs.
using TriggerParameters = std::map<std::string, std::string>;

struct SysfsAttribute {
	std::string name;
	std::string value;
};

/// How an LED appears under /sys/class/leds.
struct Uleds {
	std::string name;
	/// The kernel trigger and then its parameters, in the order in which they must be written.
	std::vector<SysfsAttribute> setUp;
};

struct Led {
	std::string name;
	std::string function;
	std::string color;
	unsigned channels = 1;

	chips::Circuit circuit;
	chips::Scale scale;
	/// The pins follow the order of the circuit's control pins. It is safe to drive them low in
	/// this order.
	std::vector<device::Pin> pins;
	/// The trigger line of a flash, which several flashes may share.
	std::optional<device::Pin> triggerPin;

	/// Whether the daemon may run while the LED's device is missing.
	bool optional = false;
	/// Whether the LED keeps the level that it has when the daemon starts.
	bool keep = false;
	unsigned defaultBrightness = 0;
	std::string defaultTrigger = "none";
	TriggerParameters defaultTriggerParameters;
	/// The place of "default_trigger" in the file, for the errors of led/, which checks triggers.
	std::string defaultTriggerPlace;

	bool restore = false;
	unsigned restoreMinBrightness = 1;
	bool retainAtShutdown = false;
	bool retainInSuspend = false;
	std::optional<Uleds> uleds;

	FlashLimits flash;

	/// The colours of a multicolour LED's components. A multicolour LED has no pins. Its components
	/// come just before it in Board::leds, in the order of `colors`.
	Names colors;
	/// Whether this is a component of a multicolour LED. Clients do not see components.
	bool component = false;

	bool isMulticolor() const { return !colors.empty(); }

	bool isFlash() const { return circuit.dimming == chips::Dimming::Flash; }
	/// Whether the LED could be left lit at an unsafe current if the daemon died or hung.
	bool needsGuard() const { return isFlash() || circuit.usesSoftwarePwm(); }
};

/// A group is a set of claims that begin and end together.
struct Group {
	struct Member {
		/// An index into Board::leds.
		size_t led = 0;
		/// The keys of the claim, together with the parameters of its trigger.
		TriggerParameters state;
		std::string place;
	};

	std::string name;
	int priority = 0;
	/// Zero means that the group does not time out.
	Duration timeout{};
	std::vector<Member> members;
};

struct Board {
	std::string path;
	Realtime realtime;
	std::vector<Supply> supplies;
	std::vector<Led> leds;
	std::vector<Group> groups;
	/// Warnings about settings that are valid, but probably not intended.
	Names warnings;
};

/// Throws an error that names the file, the place in it, the cause and the fix.
Board load(const std::filesystem::path &path);

/// Works like load(), but takes the file's content. Chip files are still looked up beside \a path.
Board parse(std::string_view bytes, const std::filesystem::path &path);

/// Returns a readable summary of each LED's pins, levels and currents.
std::string describe(const Board &board);

std::string_view nameOf(chips::Dimming dimming);

} // namespace ledpulse::board
