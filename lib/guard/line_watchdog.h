// A sentry watches the guardState of one flash, or those of the software PWM on one device, and
// keeps writing until an LED that is overdue is dark or its device is gone.

#pragma once

#include <vector>

#include "guard/backup_writer.h"

namespace ledpulse::guard {

struct WatchedLed {
	/// The LED's index on its board.
	size_t led = 0;
	/// Writes every line low. Returns 0 or an errno, which is ENODEV only if no more can be done.
	std::function<int()> darken;
	/// These are for a flash.
	BudgetRecord *ledger = nullptr;
	BackupWriter *deputy = nullptr;
};

class LineWatchdog final : public Task
{
public:
	LineWatchdog(Clock &clock, const std::vector<WatchedLed> &wards);

	GuardState &guardState(size_t ward) { return states_[ward]; }

	Time due() noexcept override;
	void act(const Tell &tell) noexcept override;
	bool finished() const noexcept override;
	void orphan(bool buried) noexcept override;

private:
	struct Post {
		WatchedLed ward;
		Time unwantedSince = never;
		Time retryAt;
		bool finished = false;
	};

	Time dueAt(size_t index) noexcept;
	bool cut(size_t index) noexcept;

	Clock &clock_;
	SharedArray<GuardState> states_;
	std::vector<Post> posts_;
};

} // namespace ledpulse::guard
