// SPDX-License-Identifier: MIT
#pragma once

#include "base/clock.h"
#include "device/output.h"
#include "guard/guard_state.h"
#include "guard/task.h"

namespace ledpulse::guard {

/// Lowers a flash's select line if its LineWatchdog cannot lower the enable line. That leaves the
/// torch current at worst. It is a task of its own because a write to either line may hang.
class BackupWriter final : public Task
{
public:
	BackupWriter(Clock &clock, device::Output &select) : clock_(clock), select_(select) {}

	/// The watchdog calls this before each cut.
	void arm(GuardState &guardState) noexcept;
	/// The watchdog calls this when it has finished.
	void allowFinish() noexcept;

	Time due() noexcept override { return due_; }
	void run(const OnCut &onCut) noexcept override;
	bool finished() const noexcept override;

private:
	Clock &clock_;
	device::Output &select_;
	std::atomic<GuardState *> guardState_ = nullptr;
	std::atomic<Time> due_ = never;
	std::atomic<bool> mayFinish_ = false;
};

} // namespace ledpulse::guard
