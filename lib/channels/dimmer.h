#pragma once

#include "base/mailbox.h"
#include "channels/status.h"
#include "realtime/scheduler.h"

namespace ledpulse::channels {

/// A channel whose one job is to bring a chip to a level.
class Dimmer : public realtime::Job
{
public:
	struct Order {
		Ticket ticket = 0;
		unsigned level = 0;
		/// When this changes, the channel forgets what it knows of the chip.
		unsigned resets = 0;
	};

	// For the owner's thread.

	void post(const Order &order)
	{
		orders_.post(order);
		wake();
	}

	bool take(Report &report) { return reports_.take(report); }
	const Statistics &statistics() const { return statistics_; }

protected:
	using Job::Job;

	/// Returns whether there was a new order. It may have set mustReset_.
	bool takeOrder() noexcept
	{
		const unsigned resets = order_.resets;
		const bool taken = orders_.take(order_);
		pending_ |= taken;
		mustReset_ |= order_.resets != resets;
		return taken;
	}

	/// Answers the newest order.
	void finish(RawTime settledAt, const Fault &fault = {}) noexcept
	{
		pending_ = false;
		answer(order_, settledAt, fault);
	}

	void answer(const Order &order, RawTime settledAt, const Fault &fault = {}) noexcept
	{
		statistics_.failures += fault ? 1 : 0;
		reports_.post({order.ticket, settledAt, fault ? 0 : order.level, fault});
		scheduler_.announce(*this);
	}

	Order order_;
	bool pending_ = false;
	bool mustReset_ = false;
	Statistics statistics_;

private:
	Mailbox<Order> orders_;
	Mailbox<Report> reports_;
};

} // namespace ledpulse::channels
