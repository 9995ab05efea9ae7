// SPDX-License-Identifier: MIT
#pragma once

#include "channels/train_channel.h"

namespace ledpulse::channels {

/// Drives a chip that counts low pulses.
class PulseChannel final : public TrainChannel
{
public:
	PulseChannel(realtime::Scheduler &scheduler, const chips::Chip &chip, device::Output &line,
	             Duration margin);

private:
	chips::Plan planFor(unsigned level) const noexcept override;
	Duration lengthOf(const chips::Plan &plan) const noexcept override;
	/// Leaves the line high, unless a write fails.
	Outcome send(const chips::Plan &plan) noexcept override;
	void updateKnown(const chips::Plan &plan, const Outcome &outcome) noexcept override;

	Duration pulseTime() const noexcept;

	const chips::Counting &counting_;
};

} // namespace ledpulse::channels
