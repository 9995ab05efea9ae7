// SPDX-License-Identifier: MIT
#pragma once

#include <map>

#include "base/fd.h"
#include "device/backend.h"

namespace ledpulse::sim {

/// A backend whose pins are connected to nothing. A Recorder that wraps it passes their edges to
/// simulated chips.
class Backend final : public device::Backend
{
public:
	std::unique_ptr<device::Output> output(const device::Pin &pin,
	                                       const device::OutputConfig &config) override;
	std::unique_ptr<device::Input> input(const device::Pin &pin) override;

	/// Queues a rising edge on an input that has been requested, as a sensor would.
	void raise(const device::Pin &pin, Time time) const;

private:
	std::map<std::string, Fd> inputs_;
};

} // namespace ledpulse::sim
