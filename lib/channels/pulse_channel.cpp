// SPDX-License-Identifier: MIT
#include "channels/pulse_channel.h"

namespace ledpulse::channels {

PulseChannel::PulseChannel(realtime::Scheduler &scheduler, const chips::Chip &chip,
                           device::Output &line, Duration margin)
    : TrainChannel(scheduler, line, margin, chip.off), counting_(chip.counting)
{
}

chips::Plan PulseChannel::planFor(unsigned level) const noexcept
{
	return chips::plan(counting_, known_, level);
}

Duration PulseChannel::pulseTime() const noexcept
{
	return counting_.low.min + counting_.high.min + 2 * line_.writeTime();
}

Duration PulseChannel::lengthOf(const chips::Plan &plan) const noexcept
{
	return line_.writeTime() + (plan.wake ? counting_.wake : 0ns) + plan.pulses * pulseTime();
}

PulseChannel::Outcome PulseChannel::send(const chips::Plan &plan) noexcept
{
	Outcome outcome;
	RawEdge &rise = outcome.last;
	if (plan.wake)
		rise = line_.write(true);

	while (!rise.error && outcome.pulses < plan.pulses) {
		const bool inBurst = plan.wake || outcome.pulses > 0;
		const Duration high = outcome.pulses == 0 ? counting_.wake : counting_.high.min;
		if (inBurst && scheduler_.mustYield(high + pulseTime()))
			break;

		// If the high is already too long, another pulse could only start a new burst.
		const RawTime now = clock_.spinUntil(inBurst ? rise.latest + high : RawTime());
		if (inBurst && now - rise.earliest > counting_.high.max) {
			outcome.fault = overlong(false, now - rise.earliest, counting_.high);
			break;
		}

		const RawEdge fall = line_.write(false, now);
		if (fall.error) {
			rise = fall;
			break;
		}
		if (inBurst && longestPhase(rise, fall) > counting_.high.max)
			outcome.fault = overlong(false, longestPhase(rise, fall), counting_.high);

		rise = line_.write(true, clock_.spinUntil(fall.latest + counting_.low.min));
		if (longestPhase(fall, rise) > counting_.low.max)
			outcome.fault = overlong(true, longestPhase(fall, rise), counting_.low);
		if (outcome.fault)
			break;
		outcome.pulses++;
	}

	if (rise.error)
		outcome.fault = writeFault(rise.error);
	return outcome;
}

void PulseChannel::updateKnown(const chips::Plan &plan, const Outcome &outcome) noexcept
{
	const bool clean = !outcome.fault;

	if (outcome.fault.kind == Fault::Kind::Hardware || (!clean && counting_.accumulates)) {
		known_ = {};
	} else if (counting_.accumulates) {
		// The chip counts every pulse, so a train that yielded can resume from the level reached.
		const auto rows = static_cast<unsigned>(counting_.rows.size());
		const unsigned unsent = plan.pulses - outcome.pulses;
		known_ = {Known::AtLevel, (command_.level - 1 + unsent) % rows + 1};
		readyAt_ =
		    outcome.last.latest + (outcome.pulses == 0 ? counting_.wake : counting_.high.min);
	} else {
		const bool whole = clean && outcome.pulses == plan.pulses;
		known_ = {whole ? Known::AtLevel : Known::Awake, command_.level};
		readyAt_ = outcome.last.latest + counting_.latch;
	}
}

} // namespace ledpulse::channels
