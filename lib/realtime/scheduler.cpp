// SPDX-License-Identifier: MIT
#include "realtime/scheduler.h"

#include <algorithm>
#include <utility>

namespace ledpulse::realtime {

namespace {

/// The thread wakes before an exact edge and spins until the edge. The lead time lies between these
/// limits, and depends on the spin credit that is left.
constexpr Duration longestLead = 1ms;
constexpr Duration shortestLead = 100us;
/// While the thread spins, it checks for new commands this often.
constexpr Duration spinSlice = 10us;

/// Other work ends at least this long before an exact edge.
constexpr Duration clearance = 100us;
/// This close to an exact edge, the thread makes no system call that can block.
constexpr Duration noSyscallMargin = 20us;
/// A command for a Rank::Edge job interrupts a step only after the step has run for this long.
constexpr Duration uninterruptedTime = 1ms;
constexpr Duration stuckStep = 20ms;

/// A floating input can make events without limit, so an input is limited to 8000 events a second,
/// with bursts of 64.
constexpr Duration eventInterval = 125us;
constexpr Duration eventCredit = 64 * eventInterval;

/// Trains get a smaller share of the CPU while edges are running, because edges spin too.
constexpr double trainShare = 0.5;
constexpr double trainShareAmongEdges = 0.25;
/// While trains are throttled, each is also charged for waking the two threads.
constexpr double throttledTrainShare = 0.1;
constexpr Duration wakeUpCost = 100us;

} // namespace

Job::Job(Scheduler &scheduler, Rank rank)
    : scheduler_(scheduler), clock_(scheduler.clock()), rank_(rank)
{
}

void Job::wake()
{
	scheduler_.submit(*this);
}

Scheduler::Scheduler(Clock &clock, size_t capacity, bool spins)
    : clock_(clock), capacity_(capacity), spins_(spins), submitted_(capacity), notified_(capacity),
      cpu_(clock)
{
	edges_.reserve(capacity);
	others_.reserve(capacity);
}

void Scheduler::submit(Job &job)
{
	// A job is in the ring at most once, so the ring is never full.
	if (job.submitted_.exchange(true))
		return;
	submitted_.push(&job);
	if (job.rank_ == Rank::Edge)
		edgeCommanded_ = true;
	commandEvent_.signal();
}

void Scheduler::collect()
{
	statusEvent_.clear();
	while (const auto next = notified_.pop()) {
		Job &job = **next;
		job.notified_ = false;
		job.onStatus_();
	}
}

bool Scheduler::ping()
{
	const bool unanswered = pinged_.exchange(true);
	commandEvent_.signal();
	return !unanswered;
}

const Job *Scheduler::stuckIn() const
{
	const Job *job = running_;
	return clock_.now() - runningSince_.load() > stuckStep ? job : nullptr;
}

void Scheduler::notifyOwner(Job &job) noexcept
{
	if (!job.notified_.exchange(true)) {
		notified_.push(&job);
		mustSignal_ = true;
	}
}

Time Scheduler::pass() noexcept
{
	pinged_ = false;
	receiveCommands();
	readInputs();

	Time next = runEdges();
	const Time edge = nextExactEdge();
	next = std::min(next, runOther(edge));

	if (edge > clock_.now() + noSyscallMargin && std::exchange(mustSignal_, false))
		statusEvent_.signal();
	dropIdle(edges_);
	dropIdle(others_);

	return next <= clock_.now() ? next : std::min(next, spinTowards(edge));
}

void Scheduler::addInputs(std::vector<pollfd> &inputs) const noexcept
{
	for (const Job *job : edges_) {
		if (job->inputFd() >= 0 && job->inputPausedUntil_ == Time())
			inputs.push_back({job->inputFd(), POLLIN, 0});
	}
}

bool Scheduler::mustYield(Duration next) noexcept
{
	if (edgeCommanded_ && clock_.now() > runningSince_.load() + uninterruptedTime)
		return true;
	readInputs();
	return !edges_.empty() && nextExactEdge() < clock_.now() + next + clearance / 2;
}

void Scheduler::receiveCommands() noexcept
{
	edgeCommanded_ = false;
	while (const auto next = submitted_.pop()) {
		Job &job = **next;
		if (!std::exchange(job.active_, true))
			(job.rank_ == Rank::Edge ? edges_ : others_).push_back(&job);
		// A train that is already scheduled does not need the new command until it can run. Such a
		// job has a maxWait, unlike one that is idle or only waits to retry a failed write.
		job.deferred_ = job.rank_ == Rank::Train && job.demand_.maxWait != forever;
		if (!job.deferred_)
			deliver(job);
	}
}

void Scheduler::deliver(Job &job) noexcept
{
	job.submitted_ = false;
	job.receive();
	admit(job, true);
}

/// Rejects a new periodic job that would exceed the load limit. If the costs of admitted jobs have
/// grown too much, rejects the job with the highest load.
void Scheduler::admit(Job &job, bool commanded) noexcept
{
	const bool isNew = commanded && job.load_ == 0;
	updateLoad(job);
	if (isNew && job.load_ > 0 && cpu_.full())
		reject(job, Overload::Cpu);
	else if (cpu_.overfull())
		reject(**std::ranges::max_element(others_, {}, &Job::load_), Overload::Cpu);
}

void Scheduler::updateLoad(Job &job) noexcept
{
	const double load = cpu_.loadOf(job.demand_.cost, job.demand_.interval);
	cpu_.changeLoad(std::exchange(job.load_, load), load);
}

void Scheduler::reject(Job &job, Overload overload) noexcept
{
	job.reject(overload);
	job.noGapSince_ = never;
	updateLoad(job);
}

void Scheduler::readInputs() noexcept
{
	for (Job *job : edges_) {
		if (job->inputFd() < 0)
			continue;
		const Time now = clock_.now();
		if (now < job->inputPausedUntil_ || nextExactEdge() < now + noSyscallMargin)
			continue;

		job->inputChargedUntil_ =
		    std::max(job->inputChargedUntil_, now) + job->readInput() * eventInterval;
		job->inputPausedUntil_ = job->inputChargedUntil_ > now + eventCredit
		                             ? job->inputChargedUntil_ - eventCredit
		                             : Time();
	}
}

/// Runs the Rank::Edge jobs that are due. Returns when the next inexact edge is due or a paused
/// input may be read again.
Time Scheduler::runEdges() noexcept
{
	Time next = never;
	for (Job *job : edges_) {
		if (const Time now = clock_.now(); job->demand_.due <= now) {
			run(*job, now);
			lastEdge_ = now;
		}
		if (!job->demand_.exact)
			next = std::min(next, job->demand_.due);
		if (job->inputFd() >= 0 && job->inputPausedUntil_ != Time())
			next = std::min(next, job->inputPausedUntil_);
	}
	return next;
}

Time Scheduler::nextExactEdge() const noexcept
{
	Time edge = never;
	for (const Job *job : edges_) {
		if (job->demand_.exact)
			edge = std::min(edge, job->demand_.due);
	}
	return edge;
}

/// Runs at most one step that fits before \a edge, choosing by rank and then by due time. Returns
/// the earliest time at which another step may run.
Time Scheduler::runOther(Time edge) noexcept
{
	const auto urgency = [](const Job *job) { return std::pair(job->rank_, job->demand_.due); };
	const Time now = clock_.now();
	Job *chosen = nullptr;
	Time next = never;

	for (Job *job : others_) {
		const Time throttledUntil =
		    job->rank_ == Rank::Train ? cpu_.trainsThrottledUntil() : Time();
		if (std::max(job->demand_.due, throttledUntil) <= now &&
		    std::exchange(job->deferred_, false))
			deliver(*job);

		const bool fits = job->demand_.due <= now && fitsBeforeEdge(*job, now, edge);
		if (const Time allowed = std::max(job->demand_.due, throttledUntil); allowed > now)
			next = std::min(next, allowed);
		else if (fits && (!chosen || urgency(job) < urgency(chosen)))
			chosen = job;
	}
	if (!chosen)
		return next;

	run(*chosen, now);
	admit(*chosen, false);
	return now;
}

bool Scheduler::fitsBeforeEdge(Job &job, Time now, Time edge) noexcept
{
	const auto fits = [&] { return now + job.demand_.cost * 5 / 4 + clearance < edge; };

	job.noGapSince_ = fits() ? never : std::min(job.noGapSince_, now);
	if (job.noGapSince_ != never && now - job.noGapSince_ >= job.demand_.maxWait)
		reject(job, Overload::NoGap);
	return fits();
}

void Scheduler::run(Job &job, Time now) noexcept
{
	const Duration cost = job.demand_.cost;
	runningSince_ = now;
	running_ = &job;
	job.step();
	running_ = nullptr;

	// A stall is not charged to the job, because throttling would use up the time for retries.
	const Time end = clock_.now();
	const Duration charged = std::min(end - now, 2 * cost);
	cpu_.charge(end - now, charged, true, end);
	if (job.rank_ != Rank::Train)
		return;
	if (end < throttleUntil_.load())
		cpu_.chargeTrain(charged + wakeUpCost, throttledTrainShare, end);
	else
		cpu_.chargeTrain(charged, end - lastEdge_ < 10ms ? trainShareAmongEdges : trainShare, end);
}

/// Spins for one slice if \a edge is near. Returns when pass() must run again for that edge.
Time Scheduler::spinTowards(Time edge) noexcept
{
	const Time now = clock_.now();
	if (!spins_ || edge == never || edge <= now || cpu_.exhausted(now))
		return edge;

	const Duration lead = std::clamp(cpu_.spinCreditLeft(now), shortestLead, longestLead);
	if (now < edge - lead)
		return edge - lead;

	const Time until = edge - now < 2 * spinSlice ? edge : now + spinSlice;
	cpu_.chargeSpin(until - now, until);
	clock_.spinUntil(until);
	return until;
}

void Scheduler::dropIdle(std::vector<Job *> &jobs) noexcept
{
	for (Job *job : jobs)
		job->active_ = job->demand_.due != never || job->inputFd() >= 0;
	std::erase_if(jobs, [](const Job *job) { return !job->active_; });
}

} // namespace ledpulse::realtime
