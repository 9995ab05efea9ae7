// SPDX-License-Identifier: MIT
#pragma once

#include <map>

#include "base/text.h"
#include "device/pin.h"
#include "json/document.h"

namespace ledpulse::board {

enum class Pull : uint8_t { Down, Up };

/// Returns the pull resistor that the line's \a node declares in "external_pull", if any.
std::optional<Pull> externalPull(const json::Node &node);

/// Lists the settings of \a pin that differ from the defaults, such as "active low".
Names traitsOf(const device::Pin &pin);

/// Reads the pins of one board. Rejects a pin that is used twice, unless both uses are inputs.
class PinReader
{
public:
	/// \a label becomes the pin's name in messages and traces.
	device::Pin read(const json::Node &node, const std::string &label);
	/// Works like read(), but rejects a PWM channel, and gives \a why as the reason.
	device::Pin readLine(const json::Node &node, const std::string &label, std::string_view why);
	/// An input that is shared gets the chip name of its first use, so that both pins are equal.
	device::Pin readInput(const json::Node &node, const std::string &label);

private:
	struct Use {
		device::Pin pin;
		std::string path;
		bool input = false;
	};

	device::Pin reserve(const json::Node &node, const std::string &label, bool input);

	/// The key is the line's name or offset, without the chip.
	std::multimap<std::string, Use> uses_;
};

} // namespace ledpulse::board
