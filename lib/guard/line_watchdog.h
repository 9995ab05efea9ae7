// A sentry watches the lifeline of one flash, or those of the software PWM on one device, and
// keeps writing until an LED that is overdue is dark or its device is gone.

#pragma once

#include <vector>

#include "guard/backup_writer.h"

namespace ledpulse::guard {

struct Ward {
	/// The LED's index on its board.
	size_t led = 0;
	/// Writes every line low. Returns 0 or an errno, which is ENODEV only if no more can be done.
	std::function<int()> darken;
	/// These are for a flash.
	Ledger *ledger = nullptr;
	Deputy *deputy = nullptr;
};

class Sentry final : public Duty
{
public:
	Sentry(Clock &clock, const std::vector<Ward> &wards);

	Lifeline &lifeline(size_t ward) { return lifelines_[ward]; }

	Time due() noexcept override;
	void act(const Tell &tell) noexcept override;
	bool finished() const noexcept override;
	void orphan(bool buried) noexcept override;

private:
	struct Post {
		Ward ward;
		Time unwantedSince = never;
		Time retryAt;
		bool finished = false;
	};

	Time dueAt(size_t index) noexcept;
	bool cut(size_t index) noexcept;

	Clock &clock_;
	SharedArray<Lifeline> lifelines_;
	std::vector<Post> posts_;
};

} // namespace ledpulse::guard
