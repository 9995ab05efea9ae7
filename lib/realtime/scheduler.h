// The scheduler shares one thread between many jobs, by their ranks and demands. It decides, and
// the thread waits: all of the scheduling runs just as well on a simulated clock.
//
// Nothing runs that would reach into an exact edge. What finds no room or no CPU is refused.
// On its thread nothing allocates, logs, throws or takes a lock.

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
	/// No more than \a capacity jobs may use it.
	Scheduler(Clock &clock, size_t capacity);

	Clock &clock() const { return clock_; }
	size_t capacity() const { return capacity_; }

	// For the owner's thread.

	/// Tells the scheduler that \a job has a new order.
	void submit(Job &job);
	/// Readable when collect() has something to do.
	int statusFd() const { return statusEvent_.fd(); }
	/// Runs the handlers of the jobs that have a new report.
	void collect();
	/// Asks for a sign of life, and returns whether the last such question was answered.
	bool ping();
	/// The job whose step has kept the thread for longer than any step should, or null.
	const Job *stuckIn() const;

	// For the scheduler's thread.

	/// Does what is most urgent. Returns when to call it again, unless the bell rings first.
	Time pass() noexcept;
	const EventFd &commandEvent() const { return commandEvent_; }
	/// Appends the inputs whose edges call for a pass.
	void addInputs(std::vector<pollfd> &inputs) const noexcept;

	/// Tells the owner that \a job has a new report.
	void notifyOwner(Job &job) noexcept;
	/// Whether a step must stop here, since work that takes \a next would delay an edge.
	bool mustYield(Duration next) noexcept;
	/// Whether the thread must rest, so that not even an edge should start something new.
	bool exhausted() const noexcept { return cpu_.exhausted(clock_.now()); }

private:
	void receiveCommands() noexcept;
	void deliver(Job &job) noexcept;
	void admit(Job &job, bool ordered) noexcept;
	void weigh(Job &job) noexcept;
	void refuse(Job &job, Overload overload) noexcept;

	void listen() noexcept;
	Time runEdges() noexcept;
	Time nextExactEdge() const noexcept;
	Time runOther(Time edge) noexcept;
	bool hasRoom(Job &job, Time now, Time edge) noexcept;
	void run(Job &job, Time now) noexcept;
	Time approach(Time edge) noexcept;
	static void dropIdle(std::vector<Job *> &jobs) noexcept;

	Clock &clock_;
	size_t capacity_;
	Ring<Job *> submitted_;
	Ring<Job *> announced_;
	EventFd commandEvent_;
	EventFd statusEvent_;
	std::atomic<bool> pinged_ = false;
	std::atomic<bool> edgeCommanded_ = false;
	std::atomic<const Job *> running_ = nullptr;
	std::atomic<Time> runningSince_;

	/// Only jobs with something to do, so that idle ones cost nothing.
	std::vector<Job *> edges_;
	std::vector<Job *> others_;

	CpuAccount cpu_;
	bool mustRing_ = false;
	Time lastEdge_;
};

} // namespace ledpulse::realtime
