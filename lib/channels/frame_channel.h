// For a chip that takes its level as a code, in a frame of pulse widths.
//
// No source says how such a chip regains step. So a frame that is spoilt, or broken off inside a
// byte, gets no further pulse: the line goes low and stays there until the chip has shut down.
// Code 0 is never sent, and a code that a spoilt frame may have left is never raised.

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
	void learn(const chips::Plan &plan, const Outcome &outcome) noexcept override;

	Duration shortTime() const noexcept;
	Duration longAim() const noexcept;
	Duration byteTime() const noexcept;

	// These return whether the frame may go on.
	bool enter() noexcept;
	bool sendByte(unsigned byte) noexcept;
	bool sendBit(bool one) noexcept;
	bool endPhase(chips::Window width) noexcept;
	bool watchUntil(RawTime end) noexcept;

	const chips::Framing &framing_;
	Duration slack_{};

	/// Of the frame that is under way.
	Outcome sent_;
	bool high_ = false;
	/// Between which bounds its last phase lasted.
	chips::Window lastPhase_;
	/// It stopped between its bytes, where the chip waits.
	bool paused_ = false;
};

} // namespace ledpulse::channels
