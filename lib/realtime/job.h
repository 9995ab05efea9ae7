// SPDX-License-Identifier: MIT

// A job is work that a scheduler's thread does in steps. The job's owner, on the main thread, posts
// commands and takes statuses, and only the newest of each counts. The two threads share nothing
// but mailboxes and atomic counters.
//
// The scheduler decides by a job's Rank and Demand alone.

#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "base/clock.h"

namespace ledpulse::realtime {

class Scheduler;

/// When several steps are due, the rank that is listed first runs first.
enum class Rank : uint8_t {
	/// Single edges whose time matters. Other steps are scheduled around them.
	Edge,
	/// Steps that busy-wait, and are therefore limited to a share of the CPU.
	Train,
	/// Single writes that may come late: software PWM, and plain levels.
	Write,
};

/// What a job asks of the thread.
struct Demand {
	/// When the job's next step should run.
	Time due = never;
	/// How long that step will keep the thread, as measured on this board.
	Duration cost{};

	/// For Rank::Edge: the thread is to be awake and free at `due`, and not merely soon after.
	bool exact = false;
	/// If exact edges leave no gap for the step for this long, the job is rejected.
	Duration maxWait = forever;
	/// For periodic work, the mean time from one step to the next.
	Duration interval = forever;
};

/// Why the scheduler rejects a job.
enum class Overload : uint8_t {
	/// The job's step did not fit between exact edges within Demand::maxWait.
	NoGap,
	/// The periodic jobs together would use too much of the CPU.
	Cpu,
};

class Job
{
public:
	Job(const Job &) = delete;
	Job &operator=(const Job &) = delete;
	virtual ~Job() = default;

	// For the owner's thread.

	/// \a handler runs inside Scheduler::collect() when there is a new status.
	void onStatus(std::function<void()> handler) { onStatus_ = std::move(handler); }
	/// Makes the scheduler's thread call receive().
	void wake();
	const Scheduler &scheduler() const { return scheduler_; }

	/// Names the pins that the job writes, for the error message if a write blocks the thread.
	std::string pins;

protected:
	Job(Scheduler &scheduler, Rank rank);

	// The functions below run on the scheduler's thread. Each must keep demand_ up to date.

	/// Takes the newest command. It must not write to an output.
	virtual void receive() noexcept = 0;
	/// Does the work that demand_ asked for.
	virtual void step() noexcept = 0;
	/// Drops the current work, so that the next step only turns the LED off and posts a fault. It
	/// must not write to an output.
	virtual void reject(Overload /*overload*/) noexcept {}

	/// For Rank::Edge: the descriptor of an input that the job is waiting for, or -1.
	virtual int inputFd() const noexcept { return -1; }
	/// Reads inputFd(), and returns the number of events. It must not write to an output.
	virtual unsigned readInput() noexcept { return 0; }

	Scheduler &scheduler_;
	Clock &clock_;
	Demand demand_;

private:
	friend class Scheduler;

	Rank rank_;
	bool active_ = false;
	/// Whether receive() is put off. submitted_ then stays set, so that newer commands do not wake
	/// the thread. Otherwise each call of a flood would cost the main thread a wake-up.
	bool deferred_ = false;
	Time noGapSince_ = never;
	/// These rate-limit the input. Each event moves inputChargedUntil_ forward. If that gets too
	/// far ahead, the input is not read before inputPausedUntil_, which is otherwise zero.
	Time inputChargedUntil_;
	Time inputPausedUntil_;
	/// The share of a CPU for which the job has been admitted.
	double load_ = 0;

	std::atomic<bool> submitted_ = false;
	std::atomic<bool> notified_ = false;
	std::function<void()> onStatus_;
};

} // namespace ledpulse::realtime
