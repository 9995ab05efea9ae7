#include "channels/frame_channel.h"

namespace ledpulse::channels {

namespace {

/// A long phase looks out for the edges of a flash this often.
constexpr Duration watchSlice = 40us;

/// The chip times a shutdown and a latch with an oscillator of its own.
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

/// A phase may include the writes at both its ends, and whatever else this CPU is slow at.
Duration FrameChannel::shortTime() const noexcept
{
	return framing_.usualShort + 2 * line_.writeTime() + slack_;
}

/// Slow writes lengthen the short phase, so the long one grows with them as far as it may.
Duration FrameChannel::longAim() const noexcept
{
	const Duration most = framing_.longMax * 9 / 10 - 2 * line_.writeTime();
	return std::max(framing_.usualLong, std::min(3 * shortTime(), most));
}

Duration FrameChannel::byteTime() const noexcept
{
	return 8 * (shortTime() + longAim()) + framing_.start + framing_.end + 2 * shortTime();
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

	if (plan.wake && !enter())
		return sent_;
	if (framing_.address && plan.pulses > chips::pulsesPerByte) {
		if (!sendByte(*framing_.address))
			return sent_;
		// A chip that has just woken may be at its full current, and is not left waiting there.
		paused_ = !plan.wake && scheduler_.mustYield(byteTime());
	}
	if (!paused_)
		sendByte(command_.level);
	return sent_;
}

void FrameChannel::learn(const chips::Plan &plan, const Outcome &outcome) noexcept
{
	if (outcome.pulses == plan.pulses)
		known_ = {Known::AtLevel, command_.level};
	else
		known_ = {paused_ ? Known::Addressed : Known::Nothing};
	// A short phase that was only just too long says that long ones must be longer here. Not by
	// much, or they would come near their own limit.
	const Fault &fault = outcome.fault;
	if (fault.kind == Fault::Kind::Overlong && fault.least == framing_.usualShort &&
	    fault.measured < 2 * fault.allowed)
		slack_ = std::clamp(slack_ + fault.measured - shortTime(), slack_, framing_.usualShort);
	else if (!fault)
		slack_ -= slack_ / 16;
	readyAt_ = outcome.last.latest + withSpare(framing_.latch);
}

bool FrameChannel::enter() noexcept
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

/// The second phase is fitted to what the first turned out to be, so a late low costs no frame.
bool FrameChannel::sendBit(bool one) noexcept
{
	const Duration longestShort = std::min(framing_.shortPhase.max, framing_.longMax / 2 - 1ns);
	if (one)
		return endPhase({framing_.usualShort, longestShort}) &&
		       endPhase({std::max(longAim(), 2 * lastPhase_.max + 1ns), framing_.longMax});
	return endPhase({longAim(), framing_.longMax}) &&
	       endPhase({framing_.usualShort, std::min(longestShort, lastPhase_.min / 2 - 1ns)});
}

/// Moves the line once it has been where it is for the least of \a width.
bool FrameChannel::endPhase(chips::Window width) noexcept
{
	const RawEdge start = sent_.last;
	const RawTime due = start.latest + width.min;
	// Looking out takes time, which a short phase does not have.
	if (width.min > framing_.usualShort && !watchUntil(due))
		return false;

	// If it is too late already, another edge could only pass a wrong bit or wake the chip.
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

/// Spins until \a end is near. Two short phases may follow it before the next look.
bool FrameChannel::watchUntil(RawTime end) noexcept
{
	for (RawTime now = clock_.raw(); !scheduler_.mustYield(end - now + 2 * shortTime());
	     now = clock_.spinUntil(now + watchSlice)) {
		if (end - now < 2 * watchSlice)
			return true;
	}
	return false;
}

} // namespace ledpulse::channels
