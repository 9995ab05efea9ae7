// SPDX-License-Identifier: MIT
#include "channels/frame_channel.h"

namespace ledpulse::channels {

namespace {

/// During a long phase, the channel checks this often whether it must yield to a flash.
constexpr Duration yieldCheckInterval = 40us;

/// Adds 20 %, because the chip times a shutdown and a latch with its own oscillator.
constexpr Duration withSpare(Duration least)
{
	return least + least / 5;
}

} // namespace

FrameChannel::FrameChannel(realtime::Scheduler &scheduler, const chips::Chip &chip,
                           device::Output &line, Duration margin)
    : TrainChannel(scheduler, line, margin, withSpare(chip.off)), framing_(chip.framing)
{
}

chips::Plan FrameChannel::planFor(unsigned level) const noexcept
{
	return chips::plan(framing_, known_, level);
}

/// The longest expected short phase, which includes the writes at both of its ends and slack_.
Duration FrameChannel::shortTime() const noexcept
{
	return framing_.usualShort + 2 * line_.writeTime() + slack_;
}

/// The width at which a long phase is sent. Slow writes lengthen the short phase, so the long phase
/// grows too, as far as the chip's limit allows.
Duration FrameChannel::longTime() const noexcept
{
	const Duration most = framing_.longMax * 9 / 10 - 2 * line_.writeTime();
	return std::max(framing_.usualLong, std::min(3 * shortTime(), most));
}

Duration FrameChannel::byteTime() const noexcept
{
	return 8 * (shortTime() + longTime()) + framing_.start + framing_.end + 2 * shortTime();
}

Duration FrameChannel::lengthOf(const chips::Plan &plan) const noexcept
{
	const Duration entry =
	    framing_.entryHigh + framing_.entryLow + 2 * chips::entrySpare + 3 * line_.writeTime();
	return (plan.wake ? entry : 0ns) + plan.pulses / chips::pulsesPerByte * byteTime();
}

FrameChannel::Outcome FrameChannel::send(const chips::Plan &plan) noexcept
{
	const RawTime now = clock_.raw();
	sent_ = {.last = {now, now}, .fault = {}};
	high_ = true;
	paused_ = false;

	if (plan.wake && !sendEntry())
		return sent_;
	if (framing_.address && plan.pulses > chips::pulsesPerByte) {
		if (!sendByte(*framing_.address))
			return sent_;
		// A chip that has just woken may be at full current, so the frame does not pause then.
		paused_ = !plan.wake && scheduler_.mustYield(byteTime());
	}
	if (!paused_)
		sendByte(command_.level);
	return sent_;
}

void FrameChannel::updateKnown(const chips::Plan &plan, const Outcome &outcome) noexcept
{
	if (outcome.pulses == plan.pulses)
		known_ = {Known::AtLevel, command_.level};
	else
		known_ = {paused_ ? Known::Addressed : Known::Nothing};
	// If a short phase was slightly too long, this CPU needs longer long phases. slack_ is capped
	// so that the long phases stay clear of their own limit.
	const Fault &fault = outcome.fault;
	if (fault.kind == Fault::Kind::Overlong && fault.least == framing_.usualShort &&
	    fault.measured < 2 * fault.allowed)
		slack_ = std::clamp(slack_ + fault.measured - shortTime(), slack_, framing_.usualShort);
	else if (!fault)
		slack_ -= slack_ / 16;
	readyAt_ = outcome.last.latest + withSpare(framing_.latch);
}

bool FrameChannel::sendEntry() noexcept
{
	sent_.last = line_.write(true);
	if (sent_.last.error) {
		sent_.fault = writeFault(sent_.last.error);
		return false;
	}

	const Duration low = framing_.entryLow + chips::entrySpare;
	return endPhase({framing_.entryHigh + chips::entrySpare, framing_.entryWindow - low}) &&
	       endPhase({low, std::min(framing_.entryLow + chips::entrySlack,
	                               framing_.entryWindow - lastPhase_.max)});
}

bool FrameChannel::sendByte(unsigned byte) noexcept
{
	if (!endPhase({std::max(framing_.start, framing_.usualShort)}))
		return false;
	for (unsigned mask = 0x80; mask != 0; mask >>= 1) {
		if (!sendBit((byte & mask) != 0))
			return false;
	}
	if (!endPhase({std::max(framing_.end, framing_.usualShort), framing_.longMax}))
		return false;

	sent_.pulses += chips::pulsesPerByte;
	return true;
}

/// The limits of a bit's second phase follow from the measured first phase, so that a low that ends
/// late need not corrupt the frame.
bool FrameChannel::sendBit(bool one) noexcept
{
	const Duration longestShort = std::min(framing_.shortPhase.max, framing_.longMax / 2 - 1ns);
	if (one)
		return endPhase({framing_.usualShort, longestShort}) &&
		       endPhase({std::max(longTime(), 2 * lastPhase_.max + 1ns), framing_.longMax});
	return endPhase({longTime(), framing_.longMax}) &&
	       endPhase({framing_.usualShort, std::min(longestShort, lastPhase_.min / 2 - 1ns)});
}

/// Toggles the line once the current phase has lasted for the minimum of \a width.
bool FrameChannel::endPhase(chips::Window width) noexcept
{
	const RawEdge start = sent_.last;
	const RawTime due = start.latest + width.min;
	// A short phase has no time for the check in spinUnlessYielding().
	if (width.min > framing_.usualShort && !spinUnlessYielding(due))
		return false;

	// If the phase is already too long, another edge could only send a wrong bit or wake the chip.
	const RawTime now = clock_.spinUntil(due);
	lastPhase_ = {now - start.latest, now - start.earliest};
	if (lastPhase_.max <= width.max) {
		sent_.last = line_.write(!high_, now);
		lastPhase_.max = longestPhase(start, sent_.last);
	}

	if (sent_.last.error)
		sent_.fault = writeFault(sent_.last.error);
	else if (lastPhase_.max > width.max)
		sent_.fault = overlong(!high_, lastPhase_.max, width);
	high_ = !high_;
	return !sent_.fault;
}

/// Spins until \a end is near, or returns false if the frame must yield to a flash. Each check
/// allows for two short phases after \a end, because short phases make no check.
bool FrameChannel::spinUnlessYielding(RawTime end) noexcept
{
	for (RawTime now = clock_.raw(); !scheduler_.mustYield(end - now + 2 * shortTime());
	     now = clock_.spinUntil(now + yieldCheckInterval)) {
		if (end - now < 2 * yieldCheckInterval)
			return true;
	}
	return false;
}

} // namespace ledpulse::channels
