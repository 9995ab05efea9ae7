// SPDX-License-Identifier: MIT
#include "flash/interlock.h"

#include <cmath>

#include <fmt/core.h>

namespace ledpulse::flash {

std::string whyTripped(const board::Interlock &interlock, std::string_view content)
{
	constexpr std::string_view space = " \t\r\n";
	content.remove_prefix(std::min(content.find_first_not_of(space), content.size()));
	content = content.substr(0, content.find_last_not_of(space) + 1);

	const auto value = parseNumber<double>(content);
	if (!value || !std::isfinite(*value))
		return fmt::format("{} holds {}, which is no number", interlock.file, quote(content));
	if (interlock.above && *value > *interlock.above)
		return fmt::format("{} is at {}, above {}", interlock.file, *value, *interlock.above);
	if (interlock.below && *value < *interlock.below)
		return fmt::format("{} is at {}, below {}", interlock.file, *value, *interlock.below);
	return {};
}

} // namespace ledpulse::flash
