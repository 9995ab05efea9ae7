// SPDX-License-Identifier: MIT
#include "device/backend.h"

#include "base/error.h"

namespace ledpulse::device {

Output::Info expectedInfo(const Pin &pin, const OutputConfig &config)
{
	const Capability capability = pin.kind->capability;
	const uint32_t maxValue =
	    capability == Capability::Switch ? 1 : static_cast<uint32_t>(config.period.count());
	return {.capability = capability,
	        .maxValue = maxValue,
	        .initialValue = config.start == OutputConfig::Start::On ? maxValue : 0,
	        .device = pin.chip};
}

std::unique_ptr<Input> Backend::input(const Pin &pin)
{
	fail("{} cannot be an input", describe(pin));
}

} // namespace ledpulse::device
