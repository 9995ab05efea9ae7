// SPDX-License-Identifier: MIT
#include "guard/backup_writer.h"

namespace ledpulse::guard {

namespace {

/// The watchdog gets this long to lower both lines in the order that the chip asks for.
constexpr Duration headStart = 1ms;

} // namespace

void BackupWriter::arm(GuardState &guardState) noexcept
{
	guardState_ = &guardState;
	if (Time idle = never; due_.compare_exchange_strong(idle, clock_.now() + headStart))
		wakeup().post();
}

void BackupWriter::allowFinish() noexcept
{
	mayFinish_ = true;
	wakeup().post();
}

bool BackupWriter::finished() const noexcept
{
	return mayFinish_ && (due_.load() == never || guardState_.load()->dark());
}

void BackupWriter::run(const OnCut & /*onCut*/) noexcept
{
	due_ = never;
	GuardState &guardState = *guardState_;
	if (guardState.dark())
		return;

	const bool raiseUnderWay = guardState.beginCut();
	if (!guardState.daemonExiting() && !guardState.unwanted() &&
	    clock_.now() < guardState.deadline()) {
		guardState.cancelCut();
		// The light has become valid again. But if the watchdog is still in its write, it may hang
		// there, and would then never arm this task for the light's new deadline.
		if (guardState.beingCut())
			due_ = clock_.now() + retryInterval;
		return;
	}

	const int error = select_.write(0);
	// The enable line may still be high, so this cut never makes the LED count as dark. Nor
	// does an error here mean that the enable line's device is gone.
	guardState.endCut(0, true);
	if (error ? error != ENODEV : raiseUnderWay)
		due_ = clock_.now() + retryInterval;
}

} // namespace ledpulse::guard
