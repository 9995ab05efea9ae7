// SPDX-License-Identifier: MIT
#include "chips/planner.h"

#include <algorithm>

namespace ledpulse::chips {

Plan plan(const Counting &counting, Knowledge known, unsigned level) noexcept
{
	using Kind = Knowledge::Kind;

	if (level == 0)
		return {.shutDown = known.kind != Kind::Off};
	if (known.kind == Kind::AtLevel && known.level == level)
		return {};

	const auto rows = static_cast<unsigned>(counting.rows.size());
	const unsigned row = rows - level;
	Plan fromOff{.shutDown = known.kind != Kind::Off, .wake = true, .pulses = row};

	if (counting.accumulates) {
		if (known.kind == Kind::AtLevel)
			return {.pulses = (known.level + rows - level) % rows};
		return fromOff;
	}

	// A burst has at least one pulse, so a row that needs none is reached only by waking.
	const unsigned burst = row + 1 - counting.firstPulseRow;
	if (burst > 0 && (known.kind == Kind::AtLevel || known.kind == Kind::Awake))
		return {.pulses = burst};

	fromOff.pulses = counting.wakeIsPulse ? burst - 1 : burst;
	return fromOff;
}

Plan plan(const Framing &framing, Knowledge known, unsigned level) noexcept
{
	using Kind = Knowledge::Kind;

	if (level == 0)
		return {.shutDown = known.kind != Kind::Off};
	if (known.kind == Kind::Addressed)
		return {.pulses = pulsesPerByte};

	const unsigned frame = framing.address ? 2 * pulsesPerByte : pulsesPerByte;
	if (known.kind == Kind::AtLevel)
		return {.pulses = known.level == level ? 0 : frame};
	return {.shutDown = known.kind != Kind::Off, .wake = true, .pulses = frame};
}

Window tightestPhase(const Chip &chip)
{
	const auto tighter = [](Window one, Window other) {
		return other.max - other.min < one.max - one.min ? other : one;
	};
	if (chip.protocol != Protocol::PulseWidth)
		return tighter(chip.counting.low, {chip.counting.wake, chip.counting.high.max});

	// A long phase is sent up to nine tenths of its limit, and must be twice the short one.
	const Framing &framing = chip.framing;
	const Duration longest = std::max(framing.usualLong, framing.longMax * 9 / 10);
	return tighter({framing.usualShort, std::min(framing.shortPhase.max, longest / 2)},
	               {framing.entryLow + entrySpare, framing.entryLow + entrySlack});
}

} // namespace ledpulse::chips
