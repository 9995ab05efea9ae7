// SPDX-License-Identifier: MIT
#pragma once

#include <map>
#include <vector>

#include "base/clock.h"
#include "base/ring.h"
#include "device/backend.h"

namespace ledpulse::capture {

struct Change {
	Time time;
	/// The output's value as a share of its maximum, from 0 to 1.
	double value = 0;
	uint32_t signal = 0;
};

/// Wraps a backend, and queues every successful write with the time at which it returned. Queueing
/// costs the writer no system call, and also works from the guard's process.
class Tap final : public device::Backend
{
public:
	/// A Change's signal indexes \a signals, which lists every output that will be requested.
	Tap(device::Backend &backend, Clock &clock, const std::vector<device::Pin> &signals);

	std::unique_ptr<device::Output> output(const device::Pin &pin,
	                                       const device::OutputConfig &config) override;
	std::unique_ptr<device::Input> input(const device::Pin &pin) override
	{
		return backend_.input(pin);
	}
	void rescan() override { backend_.rescan(); }
	std::string canonicalName(const device::Pin &pin) override
	{
		return backend_.canonicalName(pin);
	}

	Ring<Change> &changes() { return changes_; }
	/// Returns how many changes were dropped on a full queue since the last call.
	unsigned takeLosses() { return lost_.exchange(0); }

private:
	class TappedOutput;

	void record(uint32_t signal, double value) noexcept;

	device::Backend &backend_;
	Clock &clock_;
	std::map<std::string, uint32_t> signals_;
	Ring<Change> changes_;
	std::atomic<unsigned> lost_ = 0;
};

} // namespace ledpulse::capture
