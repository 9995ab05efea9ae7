// SPDX-License-Identifier: MIT
#pragma once

#include <map>

#include "device/backend.h"

namespace ledpulse::device {

/// Opens real pins, each through the backend of its own kind.
class KernelBackend final : public Backend
{
public:
	std::unique_ptr<Output> output(const Pin &pin, const OutputConfig &config) override
	{
		return backendFor(pin).output(pin, config);
	}

	std::unique_ptr<Input> input(const Pin &pin) override { return backendFor(pin).input(pin); }
	std::string canonicalName(const Pin &pin) override
	{
		return backendFor(pin).canonicalName(pin);
	}

	void rescan() override
	{
		for (const auto &[kind, backend] : backends_)
			backend->rescan();
	}

private:
	Backend &backendFor(const Pin &pin)
	{
		if (!backends_.contains(pin.kind))
			backends_.emplace(pin.kind, pin.kind->makeBackend());
		return *backends_.at(pin.kind);
	}

	std::map<const OutputKind *, std::unique_ptr<Backend>> backends_;
};

} // namespace ledpulse::device
