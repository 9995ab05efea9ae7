// SPDX-License-Identifier: MIT

// FrameChannel drives a chip that takes its level as a code, in a frame of pulse widths.
//
// No source says how such a chip resynchronises. So when a frame is corrupted or interrupted inside
// a byte, the channel sends no further pulse, and holds the line low until the chip has shut down.
// The channel never sends code 0, and never raises a code that a corrupted frame may have set.

#pragma once

#include "channels/train_channel.h"

namespace ledpulse::channels {

class FrameChannel final : public TrainChannel
{
public:
	FrameChannel(realtime::Scheduler &scheduler, const chips::Chip &chip, device::Output &line,
	             Duration margin);

private:
	chips::Plan planFor(unsigned level) const noexcept override;
	Duration lengthOf(const chips::Plan &plan) const noexcept override;
	Outcome send(const chips::Plan &plan) noexcept override;
	void updateKnown(const chips::Plan &plan, const Outcome &outcome) noexcept override;

	Duration shortTime() const noexcept;
	Duration longTime() const noexcept;
	Duration byteTime() const noexcept;

	// These return whether the frame may go on.
	bool sendEntry() noexcept;
	bool sendByte(unsigned byte) noexcept;
	bool sendBit(bool one) noexcept;
	bool endPhase(chips::Window width) noexcept;
	bool spinUnlessYielding(RawTime end) noexcept;

	const chips::Framing &framing_;
	Duration slack_{};

	/// The progress of the frame that is being sent.
	Outcome sent_;
	bool high_ = false;
	/// The lower and upper bounds on the width of the frame's last phase.
	chips::Window lastPhase_;
	/// Whether the frame stopped between the address and the code, where the chip can wait.
	bool paused_ = false;
};

} // namespace ledpulse::channels
