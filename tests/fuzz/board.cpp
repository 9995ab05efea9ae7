// SPDX-License-Identifier: MIT

// A board that is accepted must be one that can be driven.

#include <algorithm>

#include "chips/planner.h"
#include "fuzz.h"
#include "led/group.h"

using namespace ledpulse;

void fuzz(std::string_view input)
{
	const board::Board board = board::parse(input, "/nonexistent/board.json");
	led::checkRequests(board);
	require(!describe(board).empty());

	for (const board::Led &led : board.leds) {
		const chips::Scale &scale = led.scale;
		require((scale.maxLevel() > 0) == led.flash.hasTorch && scale.microamps[0] == 0);
		require(!scale.currentKnown() ||
		        std::ranges::adjacent_find(scale.microamps, std::greater_equal()) ==
		            scale.microamps.end());
		require(led.defaultBrightness <= scale.maxLevel());

		// A multicolour LED has no pins. This loop checks its components as LEDs of their own.
		if (led.isMulticolor())
			continue;

		const chips::Counting &counting = led.circuit.chip->counting;
		for (unsigned level = 0; level <= scale.maxLevel() && !led.isFlash(); level++) {
			if (led.circuit.usesFrames())
				require(level <= led.circuit.chip->framing.codes.size());
			else if (led.circuit.dimming == chips::Dimming::SingleWire)
				require(plan(counting, {}, level).pulses <= counting.rows.size());
			else
				require(std::ranges::max(scale.settings.at(level)) <= led.circuit.period);
		}
	}
}
