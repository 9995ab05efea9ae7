#include "guard/backup_writer.h"

namespace ledpulse::guard {

namespace {

/// For the sentry's own writes, which keep the order that the chip asks for.
constexpr Duration headStart = 1ms;

} // namespace

void Deputy::call(Lifeline &lifeline) noexcept
{
	lifeline_ = &lifeline;
	if (Time idle = never; due_.compare_exchange_strong(idle, clock_.now() + headStart))
		bell().ring();
}

void Deputy::dismiss() noexcept
{
	dismissed_ = true;
	bell().ring();
}

bool Deputy::finished() const noexcept
{
	return dismissed_ && (due_.load() == never || lifeline_.load()->dark());
}

void Deputy::act(const Tell & /*tell*/) noexcept
{
	due_ = never;
	Lifeline &lifeline = *lifeline_;
	if (lifeline.dark())
		return;

	const bool overtaken = lifeline.beginCut();
	if (!lifeline.isOrphan() && !lifeline.unwanted() && clock_.now() < lifeline.deadline())
		return lifeline.cancelCut();

	const int error = select_.write(false);
	lifeline.endCut(0, true);
	if (error ? error != ENODEV : overtaken)
		due_ = clock_.now() + retryInterval;
}

} // namespace ledpulse::guard
