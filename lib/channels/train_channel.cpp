// SPDX-License-Identifier: MIT
#include "channels/train_channel.h"

#include <utility>

#include "channels/frame_channel.h"
#include "channels/pulse_channel.h"

namespace ledpulse::channels {

namespace {

constexpr Duration retryTime = 100ms;
/// One long stall can use up all of retryTime, so a minimum number of attempts applies too.
constexpr unsigned leastAttempts = 4;
/// This is shorter than retryTime, to leave time for a shutdown before the caller's reply is due.
constexpr Duration trainGapTimeout = 80ms;

} // namespace

std::unique_ptr<TrainChannel> TrainChannel::make(realtime::Scheduler &scheduler,
                                                 const chips::Chip &chip, device::Output &line,
                                                 Duration margin)
{
	if (chip.protocol == chips::Protocol::PulseWidth)
		return std::make_unique<FrameChannel>(scheduler, chip, line, margin);
	return std::make_unique<PulseChannel>(scheduler, chip, line, margin);
}

TrainChannel::TrainChannel(realtime::Scheduler &scheduler, device::Output &line, Duration margin,
                           Duration off)
    : Dimmer(scheduler, realtime::Rank::Train), line_(line, clock_, margin), off_(off)
{
}

Fault TrainChannel::writeFault(int error) noexcept
{
	return {.kind = Fault::Kind::Hardware, .error = error};
}

Fault TrainChannel::overlong(bool low, Duration measured, chips::Window allowed) noexcept
{
	return {.kind = Fault::Kind::Overlong,
	        .low = low,
	        .measured = measured,
	        .allowed = allowed.max,
	        .least = allowed.min};
}

void TrainChannel::receive() noexcept
{
	const bool wasPending = pending_;
	if (takeCommand())
		rejection_ = {};
	if (std::exchange(mustReset_, false))
		known_ = {};
	if (pending_)
		schedule(wasPending ? demand_.due : std::max(clock_.now(), clock_.fromRaw(readyAt_)));
}

void TrainChannel::reject(realtime::Overload /*overload*/) noexcept
{
	if (!rejection_)
		rejection_ = {.kind = Fault::Kind::NoGap, .measured = cost()};
	schedule(demand_.due);
}

void TrainChannel::schedule(Time due) noexcept
{
	demand_ = {.due = due, .cost = cost(), .maxWait = trainGapTimeout};
}

chips::Plan TrainChannel::plan() const noexcept
{
	return planFor(rejection_ ? 0 : command_.level);
}

Duration TrainChannel::cost() const noexcept
{
	const chips::Plan next = plan();
	return next.shutDown || next == chips::Plan{} ? line_.writeTime() : lengthOf(next);
}

void TrainChannel::step() noexcept
{
	if (!pending_) {
		retryOff();
		return scheduleOffRetry();
	}

	// The step may be early, because the scheduler uses CLOCK_MONOTONIC, which NTP may slew.
	if (clock_.raw() < readyAt_)
		return schedule(clock_.fromRaw(readyAt_));

	const chips::Plan next = plan();

	if (next.shutDown) {
		if (const int error = shutDown())
			return completeCommand(writeFault(error));
	} else if (next.wake || next.pulses > 0) {
		statistics_.trains++;
		const Outcome outcome = send(next);
		updateKnown(next, outcome);
		if (outcome.fault)
			return retryOrGiveUp(outcome.fault);
		if (const int error = outcome.pulses < next.pulses ? handleYield() : 0)
			return completeCommand(writeFault(error));
	}

	if (plan() == chips::Plan{})
		completeCommand(command_.level ? rejection_ : Fault{});
	else
		schedule(clock_.fromRaw(readyAt_));
}

void TrainChannel::retryOrGiveUp(const Fault &fault) noexcept
{
	if (fault.kind == Fault::Kind::Hardware)
		return completeCommand(writeFault(fault.error));

	const Time now = clock_.now();
	const unsigned attempts = closestMiss_.attempts + 1;
	if (attempts == 1)
		firstMissAt_ = now;
	if (attempts == 1 ||
	    fault.measured - fault.allowed < closestMiss_.measured - closestMiss_.allowed)
		closestMiss_ = fault;
	closestMiss_.attempts = attempts;
	closestMiss_.writeTime = line_.writeTime();

	if (attempts >= leastAttempts && now - firstMissAt_ >= retryTime)
		return completeCommand(closestMiss_);
	// A chip in an unknown state may be at any current, so it is shut down in this same step.
	if (known_.kind == Known::Nothing) {
		if (const int error = shutDown())
			return completeCommand(writeFault(error));
	}

	statistics_.retries++;
	schedule(clock_.fromRaw(readyAt_));
}

/// The scheduler cannot predict edges on a trigger line, so it does not notice a train that is
/// interrupted every time. The channel therefore applies trainGapTimeout itself.
int TrainChannel::handleYield() noexcept
{
	statistics_.yields++;
	const Time now = clock_.now();
	firstYieldAt_ = std::min(firstYieldAt_, now);
	if (now - firstYieldAt_ >= trainGapTimeout)
		reject(realtime::Overload::NoGap);
	return known_.kind == Known::Nothing ? shutDown() : 0;
}

Dimmer::OffResult TrainChannel::turnOff() noexcept
{
	if (line_.isHigh())
		noteRaised();
	const int error = shutDown();
	return {error, readyAt_};
}

int TrainChannel::shutDown() noexcept
{
	const RawEdge fall = line_.write(false);
	known_ = {fall.error ? Known::Nothing : Known::Off};
	readyAt_ = fall.latest + off_;
	line_.measure();
	return fall.error;
}

void TrainChannel::completeCommand(const Fault &fault) noexcept
{
	if (fault)
		failCommand(fault);
	else
		finishCommand(readyAt_);
	closestMiss_ = rejection_ = {};
	firstYieldAt_ = never;
	scheduleOffRetry();
}

void TrainChannel::scheduleOffRetry() noexcept
{
	demand_ = {.due = offRetryAt(), .cost = line_.writeTime()};
}

} // namespace ledpulse::channels
