#include "guard/backup_writer.h"

namespace ledpulse::guard {

namespace {

/// For the sentry's own writes, which keep the order that the chip asks for.
constexpr Duration headStart = 1ms;

} // namespace

void BackupWriter::call(GuardState &guardState) noexcept
{
	guardState_ = &guardState;
	if (Time idle = never; due_.compare_exchange_strong(idle, clock_.now() + headStart))
		bell().post();
}

void BackupWriter::dismiss() noexcept
{
	dismissed_ = true;
	bell().post();
}

bool BackupWriter::finished() const noexcept
{
	return dismissed_ && (due_.load() == never || guardState_.load()->dark());
}

void BackupWriter::act(const Tell & /*tell*/) noexcept
{
	due_ = never;
	GuardState &guardState = *guardState_;
	if (guardState.dark())
		return;

	const bool overtaken = guardState.beginCut();
	if (!guardState.daemonExiting() && !guardState.unwanted() &&
	    clock_.now() < guardState.deadline())
		return guardState.cancelCut();

	const int error = select_.write(0);
	guardState.endCut(0, true);
	if (error ? error != ENODEV : overtaken)
		due_ = clock_.now() + retryInterval;
}

} // namespace ledpulse::guard
