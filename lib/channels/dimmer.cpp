// SPDX-License-Identifier: MIT
#include "channels/dimmer.h"

namespace ledpulse::channels {

namespace {

constexpr Duration longestOffRetryPause = 250ms;

} // namespace

bool Dimmer::takeCommand() noexcept
{
	const unsigned resets = command_.resets;
	if (!commands_.take(command_))
		return false;

	pending_ = true;
	mustReset_ |= command_.resets != resets;
	// After a fault, every command starts by turning the LED off, so no retry is needed.
	offRetryAt_ = never;
	offRetry_.reset();
	return true;
}

void Dimmer::postLevel(const Command &command, RawTime settledAt, const Fault &warning) noexcept
{
	level_ = command.level;
	statistics_.failures += warning ? 1 : 0;
	publish(command.sequence, settledAt, warning);
}

void Dimmer::finishCommand(RawTime settledAt) noexcept
{
	pending_ = false;
	postLevel(command_, settledAt);
}

void Dimmer::failCommand(const Fault &fault) noexcept
{
	pending_ = false;
	fault_ = fault;
	statistics_.failures++;
	const RawTime darkAt = attemptOff().darkAt;
	publish(command_.sequence, darkAt, fault);
}

void Dimmer::retryOff() noexcept
{
	const OffResult result = attemptOff();
	// There is no fault left if off is what the command asked for, and that has now worked.
	const bool met = !result.error && command_.level == 0;
	if (offRetryAt_ == never)
		publish(command_.sequence, result.darkAt, met ? Fault{} : fault_);
}

Dimmer::OffResult Dimmer::attemptOff() noexcept
{
	const Time start = clock_.now();
	const OffResult result = turnOff();
	// An LED whose device has been removed is taken to be dark, since nothing drives it.
	if (result.error == 0 || result.error == ENODEV) {
		level_ = 0;
		offRetryAt_ = never;
	} else {
		// OffRetry pauses for longer after a slow write. That pause is capped here, because this
		// channel may be the only one that keeps trying to turn the LED off.
		const Time now = clock_.now();
		offRetryAt_ = std::min(offRetry_.failed(start, now, longestOffRetryPause),
		                       now + longestOffRetryPause);
	}
	return result;
}

void Dimmer::publish(Sequence sequence, RawTime settledAt, const Fault &fault) noexcept
{
	statuses_.post({sequence, settledAt, level_, fault});
	scheduler_.notifyOwner(*this);
}

} // namespace ledpulse::channels
