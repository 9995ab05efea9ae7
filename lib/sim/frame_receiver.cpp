// SPDX-License-Identifier: MIT
#include "sim/frame_receiver.h"

#include <algorithm>
#include <utility>

namespace ledpulse::sim {

FrameReceiver::FrameReceiver(chips::Circuit circuit, std::optional<unsigned> code)
    : circuit_(std::move(circuit)), framing_(circuit_.chip->framing), inSync_(code.has_value())
{
	if (code == 0) {
		mode_ = Mode::Off;
	} else if (code) {
		mode_ = Mode::Listening;
		code_ = *code;
	}
}

void FrameReceiver::input(Time time, size_t /*pin*/, double value)
{
	const bool high = value > 0;
	if (high_ == high)
		return;

	if (high_) {
		currentAt(time);
		if (high)
			rise(time);
		bitAt_ = high ? fellAt_ : bitAt_;
		(high ? roseAt_ : fellAt_) = time;
	} else if (high && mode_ == Mode::Off) {
		mode_ = Mode::Unknown;
	}
	high_ = high;
	since_ = time;
}

Current FrameReceiver::currentAt(Time time)
{
	if (!high_)
		return std::nullopt;
	const Duration held = time - since_;

	if (*high_) {
		handleIdle(held);
		return latching_ || pulsesOfByte_ > 0 || (mode_ == Mode::Woken && burst_) ? std::nullopt
		                                                                          : current();
	}

	if (mode_ != Mode::Off && held >= circuit_.chip->off) {
		code_.reset();
		mode_ = Mode::Unknown;
		endBurst();
		mode_ = Mode::Off;
		report(Burst{since_, since_, 0, 0.0});
	}
	return mode_ == Mode::Off ? Current(0.0) : std::nullopt;
}

/// Handles a line that has been high for \a held, which may end a frame or a burst.
void FrameReceiver::handleIdle(Duration held)
{
	if (mode_ == Mode::Woken) {
		if (held > framing_.entryWindow)
			endBurst();
	} else if (latching_) {
		latching_ = held < framing_.latch;
		if (!latching_)
			endBurst();
	} else if (held > framing_.longMax) {
		if (pulsesOfByte_ > 0) {
			idleInByte_ = true;
			loseSync();
		}
		inSync_ = true;
		if (burstInvalid_)
			endBurst();
	}
}

void FrameReceiver::rise(Time time)
{
	if (mode_ == Mode::Woken)
		return checkEntry(time);
	if (mode_ != Mode::Off)
		return pulse(time);

	mode_ = Mode::Woken;
	inSync_ = true;
	pulsesOfByte_ = 0;
	mayHaveZero_ = addressed_ = latching_ = idleInByte_ = false;
	burst_ = Burst{time, time, 0, {}};
}

void FrameReceiver::checkEntry(Time time)
{
	mode_ = Mode::Listening;
	if (!burst_)
		burst_ = Burst{since_, time, 0, {}};
	burst_->pulses++;
	burst_->end = time;

	const Duration left = framing_.entryWindow - (fellAt_ - roseAt_);
	checkPhase(roseAt_, fellAt_, "entry high",
	           {framing_.entryHigh, framing_.entryWindow - framing_.entryLow});
	if (mode_ == Mode::Listening)
		checkPhase(fellAt_, time, "entry low", {framing_.entryLow, left});
}

/// The high before a pulse is checked only here, because a high of any length may precede a
/// shutdown.
void FrameReceiver::pulse(Time time)
{
	if (std::exchange(idleInByte_, false))
		report(Violation{
		    roseAt_, fellAt_, "high inside a byte", {framing_.shortPhase.min, framing_.longMax}});
	if (!burst_)
		burst_ = Burst{since_, time, 0, {}};
	burst_->pulses++;
	burst_->end = time;

	if (std::exchange(latching_, false))
		checkPhase(roseAt_, fellAt_, "high after the frame", {framing_.latch});
	if (!inSync_ || fellAt_ == never)
		return loseSync();

	if (pulsesOfByte_++ == 0)
		return checkPhase(roseAt_, fellAt_, "high before a byte", {framing_.start});
	decodeBit();
	if (pulsesOfByte_ == 9)
		decodeByte(time);
}

/// Decodes the bit that ended at the last falling edge.
void FrameReceiver::decodeBit()
{
	const Duration low = roseAt_ - bitAt_;
	const Duration high = fellAt_ - roseAt_;
	const bool one = high > low;
	byte_ = (byte_ << 1 | (one ? 1 : 0)) & 0xff;

	const chips::Window &limits = framing_.shortPhase;
	const chips::Window shortWindow{limits.min, std::min(limits.max, std::max(low, high) / 2)};
	const chips::Window longWindow{0ns, framing_.longMax};
	checkPhase(bitAt_, roseAt_, one ? "short low" : "long low", one ? shortWindow : longWindow);
	checkPhase(roseAt_, fellAt_, one ? "long high" : "short high", one ? longWindow : shortWindow);
}

void FrameReceiver::decodeByte(Time time)
{
	pulsesOfByte_ = 0;
	checkPhase(fellAt_, time, "low after a byte", {framing_.end, framing_.longMax});
	if (!inSync_)
		return;

	if (!framing_.address || std::exchange(addressed_, false))
		decodeCode(time);
	else if (byte_ == *framing_.address)
		addressed_ = true;
	else
		invalidate({burst_ ? burst_->start : time, time, "a frame for another address", {}});
}

void FrameReceiver::decodeCode(Time time)
{
	const Time start = burst_ ? burst_->start : time;
	if (byte_ > framing_.codes.size())
		return invalidate({start, time, "a frame that asks for more than a level", {}});
	if (byte_ > 0 && mayHaveZero_ && framing_.zeroIsFinal)
		invalidate({start, time, "a rise from what may be code 0, which can destroy the chip", {}});

	mayHaveZero_ = byte_ == 0;
	code_ = byte_;
	latching_ = true;
	if (burst_)
		burst_->code = byte_;
}

void FrameReceiver::endBurst()
{
	if (burst_) {
		burst_->current = current();
		report(*burst_);
	}
	burst_.reset();
	burstInvalid_ = false;
}

void FrameReceiver::checkPhase(Time start, Time end, std::string_view phase, chips::Window allowed)
{
	if (start != never && !allowed.contains(end - start))
		invalidate({start, end, phase, allowed});
}

void FrameReceiver::invalidate(const Violation &violation)
{
	report(violation);
	mayHaveZero_ = true;
	loseSync();
}

/// Marks the state as unknown, because the chip may have read any code from the pulses.
void FrameReceiver::loseSync()
{
	mayHaveZero_ |= mode_ == Mode::Listening;
	mode_ = Mode::Unknown;
	burstInvalid_ = true;
	inSync_ = addressed_ = false;
	pulsesOfByte_ = 0;
}

Current FrameReceiver::current() const
{
	if (mode_ == Mode::Woken)
		return circuit_.fullMicroamps;
	if (mode_ != Mode::Listening || !code_)
		return std::nullopt;
	return *code_ == 0 ? 0 : framing_.codes[*code_ - 1] * circuit_.fullMicroamps;
}

} // namespace ledpulse::sim
