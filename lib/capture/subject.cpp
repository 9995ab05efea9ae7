// SPDX-License-Identifier: MIT
#include "capture/subject.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

namespace ledpulse::capture {

bool Subject::showsPwmEdges() const
{
	return (circuit.dimming == chips::Dimming::Pwm || circuit.dimming == chips::Dimming::Analog) &&
	       std::ranges::none_of(signals, &VcdReader::Signal::real);
}

bool Subject::isFlashing(double microamps) const
{
	return circuit.dimming == chips::Dimming::Flash && microamps == circuit.flashMicroamps;
}

std::optional<unsigned> Subject::levelAt(double microamps) const
{
	if (isFlashing(microamps))
		return std::nullopt;
	if (microamps == 0)
		return 0;
	const double share = microamps / circuit.fullMicroamps;
	const auto nearest =
	    std::ranges::min_element(scale.shares.begin() + 1, scale.shares.end(), {},
	                             [&](double each) { return std::abs(each - share); });
	return static_cast<unsigned>(nearest - scale.shares.begin());
}

double Subject::percentAt(double microamps) const
{
	const double full = isFlashing(microamps) ? circuit.flashMicroamps : circuit.fullMicroamps;
	return std::round(microamps / full * 1e5) / 1e3;
}

std::string Subject::describe(double microamps) const
{
	if (microamps == 0)
		return "off";
	const std::string current = circuit.currentKnown ? ", " + showCurrent(microamps) : "";
	if (circuit.dimming == chips::Dimming::Flash)
		return (isFlashing(microamps) ? "flash" : "torch") + current;
	return fmt::format("level {}, {:g} %{}", levelAt(microamps).value_or(0), percentAt(microamps),
	                   current);
}

std::string describe(const sim::Violation &violation)
{
	if (violation.breaksRule())
		return std::string(violation.phase);
	const chips::Window &allowed = violation.allowed;
	return fmt::format("{} of {}, allowed {} {}", violation.phase,
	                   showDuration(violation.end - violation.start), showDuration(allowed.min),
	                   allowed.max == forever ? "or more" : "to " + showDuration(allowed.max));
}

} // namespace ledpulse::capture
