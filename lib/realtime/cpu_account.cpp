// SPDX-License-Identifier: MIT
#include "realtime/cpu_account.h"

#include <algorithm>

namespace ledpulse::realtime {

namespace {

/// toleratedLoad is above admittedLoad, so that measurement noise does not evict an admitted job.
constexpr double admittedLoad = 0.3;
constexpr double toleratedLoad = 0.4;

/// After an idle period, trains may run back to back until they have used up this credit.
constexpr Duration trainCredit = 10ms;

/// This much spinning lets the thread stay awake from before a short shot until its end.
constexpr Duration spinCredit = 3ms;

constexpr double totalShare = 0.88;
constexpr Duration totalCredit = 5ms;

constexpr Duration measuringTime = 30ms;

} // namespace

double CpuAccount::loadOf(Duration cost, Duration interval) const noexcept
{
	return interval == forever ? 0 : ratio(cost + overhead_, interval);
}

void CpuAccount::changeLoad(double from, double to) noexcept
{
	load_ += to - from;
	// Rounding errors must not leave a small load behind after the last periodic job has ended.
	if (load_ < 1e-6)
		load_ = 0;
}

bool CpuAccount::full() const noexcept
{
	return load_ > admittedLoad;
}

bool CpuAccount::overfull() const noexcept
{
	return load_ > toleratedLoad;
}

void CpuAccount::chargeSpin(Duration spent, Time now) noexcept
{
	const Time latest = now + scaled(spinCredit, 1 / spinShare());
	spinsChargedUntil_ = std::min(
	    std::max(spinsChargedUntil_, now - spent) + scaled(spent, 1 / spinShare()), latest);
	charge(spent, spent, false, now);
}

Duration CpuAccount::spinCreditLeft(Time now) const noexcept
{
	return spinCredit - scaled(std::max(0ns, spinsChargedUntil_ - now), spinShare());
}

void CpuAccount::chargeTrain(Duration spent, double share, Time now) noexcept
{
	// Back-to-back trains would hold software PWM in one phase for long enough to be visible.
	const Duration credit = load_ > 0 ? spent : trainCredit;
	trainsThrottledUntil_ =
	    std::max(trainsThrottledUntil_, now - credit) + scaled(spent, 1 / (share * (1 - load_)));
}

void CpuAccount::charge(Duration elapsed, Duration charged, bool step, Time now) noexcept
{
	charged += step ? overhead_ : 0ns;
	allThrottledUntil_ =
	    std::max(allThrottledUntil_, now - charged - totalCredit) + scaled(charged, 1 / totalShare);

	measuredTime_ += elapsed;
	measuredSteps_ += step ? 1 : 0;
	if (load_ > 0 && now >= measuringSince_ + measuringTime)
		measureOverhead(now);
}

void CpuAccount::measureOverhead(Time now) noexcept
{
	const Duration cpuTime = clock_.cpuTime();
	if (measuredSteps_ > 0) {
		std::ranges::rotate(overheads_, overheads_.begin() + 1);
		overheads_.back() =
		    std::max(0ns, cpuTime - cpuTimeAtStart_ - measuredTime_) / measuredSteps_;
		overhead_ = std::ranges::min(overheads_);
	}

	measuringSince_ = now;
	cpuTimeAtStart_ = cpuTime;
	measuredTime_ = {};
	measuredSteps_ = 0;
}

} // namespace ledpulse::realtime
