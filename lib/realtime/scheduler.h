// SPDX-License-Identifier: MIT

// The scheduler shares one thread between many jobs, according to their ranks and demands. It never
// blocks: pass() returns the time of the next pass, and Thread does the waiting. Tests can
// therefore run the scheduler on a simulated clock.
//
// A step does not start if its cost says that it would delay an exact edge. A job that finds no gap
// between edges, or would use too much CPU time, is rejected. Code on the scheduler's thread never
// allocates, logs, throws or takes a lock.

#pragma once

#include <vector>

#include <poll.h>

#include "base/fd.h"
#include "base/ring.h"
#include "realtime/cpu_account.h"
#include "realtime/job.h"

namespace ledpulse::realtime {

class Scheduler
{
public:
	/// At most \a capacity jobs may use the scheduler.
	/// If \a spins is false, the thread sleeps until an exact edge, and does not spin before it.
	Scheduler(Clock &clock, size_t capacity, bool spins = true);

	Clock &clock() const { return clock_; }
	size_t capacity() const { return capacity_; }

	// For the owner's thread.

	/// Tells the scheduler that \a job has a new command.
	void submit(Job &job);
	/// Readable when collect() has something to do.
	int statusFd() const { return statusEvent_.fd(); }
	/// Runs the handlers of the jobs that have a new status.
	void collect();
	/// Wakes the thread, and returns whether it has run a pass since the previous ping().
	bool ping();
	/// Until \a time, trains get only a tenth of the CPU. Without this, the main thread cannot keep
	/// up with a flood of SetBrightness, and a Stop waits behind the flood for ever longer.
	void throttleTrainsUntil(Time time) { throttleUntil_ = time; }
	/// The job whose step has kept the thread for longer than any step should, or null.
	const Job *stuckIn() const;

	// For the scheduler's thread.

	/// Runs the most urgent work. Returns when to call pass() again, unless commandEvent() or an
	/// input becomes readable first.
	Time pass() noexcept;
	const EventFd &commandEvent() const { return commandEvent_; }
	/// Appends the inputs that the thread must poll while it waits.
	void addInputs(std::vector<pollfd> &inputs) const noexcept;

	/// Tells the owner that \a job has a new status.
	void notifyOwner(Job &job) noexcept;
	/// Whether the running step must stop, because \a next more work would delay an edge.
	bool mustYield(Duration next) noexcept;
	/// Whether the thread is over its CPU limit, so that even edge jobs must start nothing new.
	bool exhausted() const noexcept { return cpu_.exhausted(clock_.now()); }

private:
	void receiveCommands() noexcept;
	void deliver(Job &job) noexcept;
	void admit(Job &job, bool commanded) noexcept;
	void updateLoad(Job &job) noexcept;
	void reject(Job &job, Overload overload) noexcept;

	void readInputs() noexcept;
	Time runEdges() noexcept;
	Time nextExactEdge() const noexcept;
	Time runOther(Time edge) noexcept;
	bool fitsBeforeEdge(Job &job, Time now, Time edge) noexcept;
	void run(Job &job, Time now) noexcept;
	Time spinTowards(Time edge) noexcept;
	static void dropIdle(std::vector<Job *> &jobs) noexcept;

	Clock &clock_;
	size_t capacity_;
	bool spins_;
	Ring<Job *> submitted_;
	Ring<Job *> notified_;
	EventFd commandEvent_;
	EventFd statusEvent_;
	std::atomic<bool> pinged_ = false;
	std::atomic<Time> throttleUntil_;
	std::atomic<bool> edgeCommanded_ = false;
	std::atomic<const Job *> running_ = nullptr;
	std::atomic<Time> runningSince_;

	/// These lists hold only the jobs that have work, so that idle jobs cost nothing.
	std::vector<Job *> edges_;
	std::vector<Job *> others_;

	CpuAccount cpu_;
	bool mustSignal_ = false;
	Time lastEdge_;
};

} // namespace ledpulse::realtime
