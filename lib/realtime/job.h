// A job is something that a scheduler's thread does in steps. It has two sides. Its owner posts
// orders, of which only the newest counts, and takes reports. The thread runs its steps. The two
// share nothing but mailboxes and counters.
//
// All that the scheduler knows of a job is its rank and its Demand.

#pragma once

#include <atomic>
#include <functional>
#include <string>

#include "base/clock.h"

namespace ledpulse::realtime {

class Scheduler;

/// Of the steps that are due, those of the first rank run first.
enum class Rank : uint8_t {
	/// Single edges whose time matters. All else keeps clear of them.
	Edge,
	/// Steps that spin, and that are therefore rationed.
	Train,
	/// Single writes that may come late: software PWM, and plain levels.
	Write,
};

/// What a job asks of the thread.
struct Demand {
	/// When its next step is to run.
	Time due = never;
	/// How long that step will keep the thread, as measured on this board.
	Duration cost{};

	/// For Rank::Edge: the thread is to be awake and free at `due`, and not merely soon after.
	bool exact = false;
	/// Its deadline: for how long exact edges may leave it no room.
	Duration maxWait = forever;
	/// If such steps go on for ever, the mean time from one to the next.
	Duration interval = forever;
};

/// Why the scheduler turns a job away.
enum class Overload : uint8_t {
	/// Its step has not fitted between exact edges.
	Room,
	/// Together with the others that go on for ever, it would take too much of the CPU.
	Cpu,
};

class Job
{
public:
	Job(const Job &) = delete;
	Job &operator=(const Job &) = delete;
	virtual ~Job() = default;

	// For the owner's thread.

	/// \a handler runs inside Scheduler::collect() when there is a new report.
	void onStatus(std::function<void()> handler) { onStatus_ = std::move(handler); }
	/// Has the job look at its mailbox, and at whatever else it shares.
	void wake();
	const Scheduler &scheduler() const { return scheduler_; }

	/// What it writes to, for the message of whoever it holds up.
	std::string pins;

protected:
	Job(Scheduler &scheduler, Rank rank);

	// The rest runs on the scheduler's thread. Each of these brings demand_ up to date.

	/// Takes the newest order. Writes nothing.
	virtual void receive() noexcept = 0;
	/// Does what is due.
	virtual void step() noexcept = 0;
	/// Gives up the demand, for one that only goes dark and reports a fault. Writes nothing.
	virtual void refuse(Overload /*overload*/) noexcept {}

	/// For Rank::Edge: the descriptor of an input that the job is waiting for, or -1.
	virtual int inputFd() const noexcept { return -1; }
	/// Reads that input, and returns how many events it had. Writes nothing.
	virtual unsigned listen() noexcept { return 0; }

	Scheduler &scheduler_;
	Clock &clock_;
	Demand demand_;

private:
	friend class Scheduler;

	Rank rank_;
	bool active_ = false;
	/// submitted_ has been left set, so that newer orders do not wake the thread.
	bool muted_ = false;
	Time crowdedSince_ = never;
	/// When the events of its input will have been paid for. Unless the second is zero, there have
	/// been too many, and it is not read before then.
	Time inputPaidAt_;
	Time deafUntil_;
	/// The share of a CPU for which it has been admitted.
	double load_ = 0;

	std::atomic<bool> submitted_ = false;
	std::atomic<bool> announced_ = false;
	std::function<void()> onStatus_;
};

} // namespace ledpulse::realtime
