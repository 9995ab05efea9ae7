// SPDX-License-Identifier: MIT

// Turns each kind of request into Shots for the channel, or throws a RequestError that names the
// limit which the request breaks. A length of zero stands for the board's limit.

#pragma once

#include "board/board.h"
#include "flash/flash_budget.h"
#include "flash/shots.h"
#include "led/request_error.h"

namespace ledpulse::flash {

class ShotRules
{
public:
	ShotRules(const board::Led &flash, Time now) : flash_(flash), now_(now) {}

	Shots strobe(Duration length) const;
	Shots strobeAt(Time start, Duration length, unsigned count, Duration period) const;
	Shots arm(Duration delay, Duration length, unsigned count) const;
	Shots follow(Duration delay, Duration length) const;
	/// \a schedule is that of the running request, if this call changes one.
	Shots repeat(Time start, Duration length, Duration period,
	             const PeriodicSchedule &schedule = {}) const;

	/// Rejects a request with a count unless \a budget covers all its shots.
	void checkAffordable(const Shots &shots, const FlashBudget &budget) const;

private:
	const board::FlashLimits &limits() const { return flash_.flash; }
	Duration checkedLength(Duration length, uint64_t count) const;
	void checkPeriod(Duration period, Duration length) const;
	Shots periodic(Time start, Duration length, uint64_t count, Duration period,
	               PeriodicSchedule schedule) const;
	Shots onTrigger(Duration delay, Duration longestDelay, Duration length, uint64_t count) const;

	const board::Led &flash_;
	Time now_;
};

} // namespace ledpulse::flash
