// SPDX-License-Identifier: MIT
#include "flash/flash_budget.h"

#include <algorithm>

namespace ledpulse::flash {

FlashBudget::FlashBudget(Duration limit, double duty)
    : capacity_(limit - std::min<Duration>(100us, limit / 20)), duty_(duty)
{
}

std::optional<Time> FlashBudget::earliestStart(Duration length, unsigned count,
                                               Duration period) const
{
	length = std::min(length, capacity_);
	const Duration firstShot = scaled(length, 1 - duty_);
	const Duration eachLaterShot = std::max(0ns, length - scaled(period, duty_));

	const Duration spare = capacity_ - firstShot - (count - 1) * eachLaterShot;
	if (spare < 0ns)
		return std::nullopt;
	return fullAt_ - scaled(spare, 1 / duty_);
}

Duration FlashBudget::longestShot(Time start) const noexcept
{
	const Duration left = capacity_ - scaled(std::max(0ns, fullAt_ - start), duty_);
	if (left >= scaled(capacity_, 1 - duty_))
		return capacity_;
	return left > 0ns ? scaled(left, 1 / (1 - duty_)) : 0ns;
}

void FlashBudget::spend(Time on, Time off) noexcept
{
	// An overrun is charged too, but only up to a cap, so that a line that was stuck for hours does
	// not block the flash for days.
	const Duration length = std::min(off - on, 2 * capacity_);
	fullAt_ = std::max(fullAt_, off - length) + scaled(length, 1 / duty_);
}

void FlashBudget::inherit(Time fullAt, Time now) noexcept
{
	// The largest possible debt is an empty bucket plus the longest overrun that spend() charges.
	fullAt_ = std::clamp(fullAt, Time(), now + scaled(3 * capacity_, 1 / duty_));
}

} // namespace ledpulse::flash
