// A board file, read and validated. Reading one touches no hardware.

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

/// Keeps a flash dark while the number in a file is beyond a bound, or cannot be read.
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
	/// A kernel trigger and then its parameters, in the order in which to write them.
	std::vector<SysfsAttribute> setUp;
};

struct Led {
	std::string name;
	std::string function;
	std::string color;
	unsigned channels = 1;

	chips::Circuit circuit;
	chips::Scale scale;
	/// In the order of the circuit's control pins. Driving them low in this order is safe.
	std::vector<device::Pin> pins;
	/// Other flashes may have the same line.
	std::optional<device::Pin> triggerPin;

	/// Whether the daemon runs while its chip is missing.
	bool optional = false;
	/// Whether it is taken over as it is found.
	bool keep = false;
	unsigned defaultBrightness = 0;
	std::string defaultTrigger = "none";
	TriggerParameters defaultTriggerParameters;
	/// Where the file sets the trigger, for led/ to point at when it checks it.
	std::string defaultTriggerPlace;

	bool restore = false;
	unsigned restoreMinBrightness = 1;
	bool retainAtShutdown = false;
	bool retainInSuspend = false;
	std::optional<Uleds> uleds;

	FlashLimits flash;

	/// For a multicolour LED, which has no pins: those of its components. They are the LEDs
	/// just before it on the board, in this order.
	Names colors;
	/// Whether it is one of those, and so is nothing to clients.
	bool component = false;

	bool isMulticolor() const { return !colors.empty(); }

	bool isFlash() const { return circuit.dimming == chips::Dimming::Flash; }
	/// Whether it is safe only while the daemon runs.
	bool needsGuard() const { return isFlash() || circuit.usesSoftwarePwm(); }
};

/// Claims that are made together.
struct Group {
	struct Member {
		/// An index into Board::leds.
		size_t led = 0;
		/// As for a claim: its own keys, and those of its trigger.
		TriggerParameters state;
		std::string place;
	};

	std::string name;
	int priority = 0;
	/// Zero for none.
	Duration timeout{};
	std::vector<Member> members;
};

struct Board {
	std::string path;
	Realtime realtime;
	std::vector<Supply> supplies;
	std::vector<Led> leds;
	std::vector<Group> groups;
	/// What is legal, but probably not meant.
	Names warnings;
};

/// Throws with the file, the place, the cause and the fix.
Board load(const std::filesystem::path &path);

/// As load(), with the file's content given. Chips are still looked up beside \a path.
Board parse(std::string_view bytes, const std::filesystem::path &path);

/// Each LED's wiring, levels and currents, for people.
std::string describe(const Board &board);

std::string_view nameOf(chips::Dimming dimming);

} // namespace ledpulse::board
