#pragma once

#include <map>

#include "base/text.h"
#include "device/pin.h"
#include "json/document.h"

namespace ledpulse::board {

enum class Pull : uint8_t { Down, Up };

/// The resistor that the board has on a line, if the line's \a node says.
std::optional<Pull> externalPull(const json::Node &node);

/// "active low", "open-drain", ...: all that is not as usual.
Names traitsOf(const device::Pin &pin);

/// Reads the pins of one board, and refuses one that is used twice, unless as an input both times.
class PinReader
{
public:
	/// \a label names the pin from here on.
	device::Pin read(const json::Node &node, const std::string &label);
	/// As read(), but refuses a PWM channel, saying \a why.
	device::Pin readLine(const json::Node &node, const std::string &label, std::string_view why);
	/// A line that is an input already comes back as it was spelt there.
	device::Pin readInput(const json::Node &node, const std::string &label);

private:
	struct Use {
		device::Pin pin;
		std::string path;
		bool input = false;
	};

	device::Pin take(const json::Node &node, const std::string &label, bool input);

	/// By line name, or by offset.
	std::multimap<std::string, Use> uses_;
};

} // namespace ledpulse::board
