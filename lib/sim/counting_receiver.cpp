// SPDX-License-Identifier: MIT
#include "sim/counting_receiver.h"

namespace ledpulse::sim {

CountingReceiver::CountingReceiver(chips::Circuit circuit)
    : circuit_(std::move(circuit)), counting_(circuit_.chip->counting)
{
}

void CountingReceiver::input(Time time, size_t /*pin*/, double value)
{
	const bool high = value > 0;
	if (high_ == high)
		return;

	if (high_) {
		currentAt(time);
		if (high)
			rise(time);
		(high ? roseAt_ : fellAt_) = time;
	}
	high_ = high;
	since_ = time;
}

Current CountingReceiver::currentAt(Time time)
{
	if (!high_)
		return std::nullopt;
	const Duration held = time - since_;

	if (*high_) {
		// A chip that accumulates has no latch time. Its bursts only group the pulses for onBurst.
		if (held >= (counting_.accumulates ? circuit_.chip->off : counting_.latch))
			endBurst();
		return burst_ && !counting_.accumulates ? std::nullopt : current();
	}

	if (held < circuit_.chip->off)
		return std::nullopt;
	if (!off_) {
		// A count that was not latched when the line fell never reached the LED.
		burstInvalid_ |= !counting_.accumulates;
		endBurst();
		off_ = true;
		report(Burst{since_, since_, 0, 0.0});
	}
	return 0.0;
}

void CountingReceiver::rise(Time time)
{
	if (!off_)
		return pulse(time);

	off_ = false;
	row_ = 0;
	burst_ = Burst{time, time, 0, {}};
	burstWoke_ = true;
	burstInvalid_ = false;
}

/// The high before a pulse is checked only here, because a high of any length may precede a
/// shutdown.
void CountingReceiver::pulse(Time time)
{
	const bool inBurst = burst_.has_value();
	const bool afterWake = inBurst && burstWoke_ && burst_->pulses == 0;
	if (!inBurst) {
		burst_ = Burst{since_, time, 0, {}};
		burstWoke_ = false;
		// At the start of a capture, a burst may have been under way already.
		burstInvalid_ = !seenIdle_;
	}

	const auto checkPhase = [&](Time start, Time end, std::string_view phase,
	                            chips::Window allowed) {
		if (start != never && !allowed.contains(end - start)) {
			report(Violation{start, end, phase, allowed});
			burstInvalid_ = true;
		}
	};
	if (afterWake)
		checkPhase(roseAt_, fellAt_, "first high", {counting_.wake, counting_.high.max});
	else if (inBurst)
		checkPhase(roseAt_, fellAt_, "high", counting_.high);
	checkPhase(fellAt_, time, "low", counting_.low);

	burst_->pulses++;
	burst_->end = time;
	if (counting_.accumulates)
		row_ = row_ && !burstInvalid_ ? std::optional((*row_ + 1) % counting_.rows.size())
		                              : std::nullopt;
}

void CountingReceiver::endBurst()
{
	seenIdle_ = true;
	if (!burst_)
		return;

	if (!counting_.accumulates) {
		const size_t counted = burst_->pulses + (burstWoke_ && counting_.wakeIsPulse ? 1 : 0);
		const size_t rowPlusOne = counted + counting_.firstPulseRow;
		const bool selects =
		    !burstInvalid_ && rowPlusOne >= 1 && rowPlusOne <= counting_.rows.size();
		row_ = selects ? std::optional(rowPlusOne - 1) : std::nullopt;
	}
	burst_->current = current();
	report(*burst_);
	burst_.reset();
}

Current CountingReceiver::current() const
{
	return row_ ? Current(counting_.rows[*row_] * circuit_.fullMicroamps) : std::nullopt;
}

} // namespace ledpulse::sim
