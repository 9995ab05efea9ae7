#pragma once

#include "base/clock.h"
#include "device/output.h"
#include "guard/guard_state.h"
#include "guard/task.h"

namespace ledpulse::guard {

/// Lowers a flash's select line while its sentry cannot lower the enable line, which leaves the
/// torch current at worst. A write to either may hang, so one thread could not answer for both.
class BackupWriter final : public Task
{
public:
	BackupWriter(Clock &clock, device::Output &select) : clock_(clock), select_(select) {}

	/// For the sentry, as it begins to write.
	void call(GuardState &guardState) noexcept;
	/// For the sentry, once it has finished.
	void dismiss() noexcept;

	Time due() noexcept override { return due_; }
	void act(const Tell &tell) noexcept override;
	bool finished() const noexcept override;

private:
	Clock &clock_;
	device::Output &select_;
	std::atomic<GuardState *> guardState_ = nullptr;
	std::atomic<Time> due_ = never;
	std::atomic<bool> dismissed_ = false;
};

} // namespace ledpulse::guard
