#include "board/framing_reader.h"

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
	// The default limit is 1 ms, because the real-time thread busy-waits through those times.
	const auto time = [&](std::string_view key, double max = 1000) {
		return scaled(1us, asNumber(fields.require(key, "the datasheet's time in microseconds"),
		                            {0.001, max}));
	};
	constexpr double longest = 50'000;

	chips::Framing &framing = chip.framing;
	if (const json::Node *address = fields.find("address"))
		framing.address = static_cast<uint8_t>(asInteger(*address, {0, 255}));
	framing.zeroIsFinal = fields.boolean("zero_is_final", false);
	framing.entryHigh = time("entry_high_us");
	framing.entryLow = time("entry_low_us");
	framing.entryWindow = time("entry_window_us", longest);
	framing.shortPhase = {time("short_min_us"), time("short_max_us")};
	framing.longMax = time("long_max_us");
	framing.usualShort = time("short_us");
	framing.usualLong = time("long_us");
	framing.start = time("start_us");
	framing.end = time("end_us");
	framing.latch = fields.duration("latch_us", 1us, {0.001, longest}, {});
	chip.off = time("off_us", longest);

	const auto expectAbove = [&](std::string_view key, Duration value, std::string_view what,
	                             Duration min) {
		if (value <= min)
			fields.node().fail("{} is {}, but must be longer than {}, which is {}", key,
			                   showDuration(value), what, showDuration(min));
	};
	if (framing.usualShort < framing.shortPhase.min)
		fields.node().fail("short_us is {}, but must be at least short_min_us, which is {}",
		                   showDuration(framing.usualShort), showDuration(framing.shortPhase.min));
	expectAbove("short_max_us", framing.shortPhase.max, "short_us", framing.usualShort);
	expectAbove("long_us", framing.usualLong, "twice short_us", 2 * framing.usualShort);
	expectAbove("long_max_us", framing.longMax, "long_us", framing.usualLong);
	expectAbove("long_max_us", framing.longMax, "end_us", framing.end);
	expectAbove("off_us", chip.off, "long_max_us", framing.longMax);

	const Duration entryLow = framing.entryLow + chips::entrySlack;
	const std::string slack = showDuration(chips::entrySlack);
	expectAbove("off_us", chip.off, "entry_low_us and " + slack, entryLow);
	expectAbove("entry_window_us", framing.entryWindow, "entry_high_us, entry_low_us and " + slack,
	            framing.entryHigh + entryLow);
	if (framing.latch > 0ns)
		expectAbove("latch_us", framing.latch, "long_max_us", framing.longMax);
}

} // namespace ledpulse::board
