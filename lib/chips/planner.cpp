#include "chips/planner.h"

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

	// A burst of no pulses is no burst, so such a row can only be had by waking.
	const unsigned burst = row + 1 - counting.firstPulseRow;
	if (burst > 0 && (known.kind == Kind::AtLevel || known.kind == Kind::Awake))
		return {.pulses = burst};

	fromOff.pulses = counting.wakeIsPulse ? burst - 1 : burst;
	return fromOff;
}

} // namespace ledpulse::chips
