// SPDX-License-Identifier: MIT
#include "board/framing_reader.h"

#include "board/chip_reader.h"
#include "chips/planner.h"

namespace ledpulse::board {

Names framingKeys()
{
	return {"address",         "zero_is_final", "entry_high_us", "entry_low_us",
	        "entry_window_us", "short_min_us",  "short_max_us",  "long_max_us",
	        "short_us",        "long_us",       "start_us",      "end_us"};
}

void readFraming(const json::Fields &fields, chips::Chip &chip)
{
	chips::Framing &framing = chip.framing;
	if (const json::Node *address = fields.find("address"))
		framing.address = static_cast<uint8_t>(asInteger(*address, {0, 255}));
	framing.zeroIsFinal = fields.boolean("zero_is_final", false);
	framing.entryHigh = requiredTime(fields, "entry_high_us", shortMicroseconds);
	framing.entryLow = requiredTime(fields, "entry_low_us", shortMicroseconds);
	framing.entryWindow = requiredTime(fields, "entry_window_us", longMicroseconds);
	framing.shortPhase = {requiredTime(fields, "short_min_us", shortMicroseconds),
	                      requiredTime(fields, "short_max_us", shortMicroseconds)};
	framing.longMax = requiredTime(fields, "long_max_us", shortMicroseconds);
	framing.usualShort = requiredTime(fields, "short_us", shortMicroseconds);
	framing.usualLong = requiredTime(fields, "long_us", shortMicroseconds);
	framing.start = requiredTime(fields, "start_us", shortMicroseconds);
	framing.end = requiredTime(fields, "end_us", shortMicroseconds);
	framing.latch = fields.duration("latch_us", 1us, longMicroseconds, {});
	chip.off = requiredTime(fields, "off_us", longMicroseconds);

	if (framing.usualShort < framing.shortPhase.min)
		fields.node().fail("short_us is {}, but must be at least short_min_us, which is {}",
		                   showDuration(framing.usualShort), showDuration(framing.shortPhase.min));
	expectLonger(fields, "short_max_us", framing.shortPhase.max, "short_us", framing.usualShort);
	expectLonger(fields, "long_us", framing.usualLong, "twice short_us", 2 * framing.usualShort);
	expectLonger(fields, "long_max_us", framing.longMax, "long_us", framing.usualLong);
	expectLonger(fields, "long_max_us", framing.longMax, "end_us", framing.end);
	expectLonger(fields, "off_us", chip.off, "long_max_us", framing.longMax);

	const Duration entryLow = framing.entryLow + chips::entrySlack;
	const std::string slack = showDuration(chips::entrySlack);
	expectLonger(fields, "off_us", chip.off, "entry_low_us and " + slack, entryLow);
	expectLonger(fields, "entry_window_us", framing.entryWindow,
	             "entry_high_us, entry_low_us and " + slack, framing.entryHigh + entryLow);
	if (framing.latch > 0ns)
		expectLonger(fields, "latch_us", framing.latch, "long_max_us", framing.longMax);
}

} // namespace ledpulse::board
