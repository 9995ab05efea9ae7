// SPDX-License-Identifier: MIT
#include "chips/duty_levels.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ledpulse::chips {

DutyLevels linearLevels(unsigned top)
{
	DutyLevels levels(top + 1);
	std::iota(levels.begin(), levels.end(), 0);
	return levels;
}

DutyLevels cie1931Levels(unsigned top, Duration period)
{
	DutyLevels levels{0};
	for (unsigned level = 1; level <= top; level++) {
		const double lightness = 100.0 * level / top;
		const double share =
		    lightness > 8 ? std::pow((lightness + 16) / 116, 3) : lightness * 27 / 24389;
		levels.push_back(static_cast<uint32_t>(std::max(1ns, scaled(period, share)).count()));
	}
	return levels;
}

DutyLevels interpolate(const DutyLevels &table, unsigned steps)
{
	if (steps == 0)
		return table;

	DutyLevels levels;
	for (size_t index = 0; index + 1 < table.size(); index++) {
		const int64_t from = table[index];
		const int64_t rise = table[index + 1] - from;
		for (int64_t step = 0; step < steps; step++)
			levels.push_back(static_cast<uint32_t>(from + rise * step / steps));
	}
	levels.push_back(table.back());
	return levels;
}

Duration dutyCycle(uint32_t level, uint32_t largest, Duration period)
{
	return period * level / largest;
}

} // namespace ledpulse::chips
