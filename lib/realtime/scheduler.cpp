#include "realtime/scheduler.h"

#include <algorithm>
#include <utility>

namespace ledpulse::realtime {

namespace {

/// The thread wakes this long before an exact edge, and spins from there.
constexpr Duration longestApproach = 1ms;
constexpr Duration shortestApproach = 100us;
/// While it spins, it looks for new orders this often.
constexpr Duration spinSlice = 10us;

/// Other work ends at least this long before an exact edge.
constexpr Duration clearance = 100us;
/// This close to one, the thread makes no system call that can wait.
constexpr Duration hush = 20us;
/// An order for an edge waits for a step that is shorter than this, and breaks off a longer one.
constexpr Duration unbrokenStep = 1ms;
constexpr Duration stuckStep = 20ms;

/// An input is read for 8000 events a second, and for 64 at once: a line that floats has no limit.
constexpr Duration eventInterval = 125us;
constexpr Duration eventCredit = 64 * eventInterval;

/// The share of trains: as a rule, and between edges, which spin too.
constexpr double trainShare = 0.5;
constexpr double trainShareAmongEdges = 0.25;

} // namespace

Job::Job(Scheduler &scheduler, Rank rank)
    : scheduler_(scheduler), clock_(scheduler.clock()), rank_(rank)
{
}

void Job::wake()
{
	scheduler_.submit(*this);
}

Scheduler::Scheduler(Clock &clock, size_t capacity)
    : clock_(clock), capacity_(capacity), submitted_(capacity), announced_(capacity), cpu_(clock)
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
	while (const auto next = announced_.pop()) {
		Job &job = **next;
		job.announced_ = false;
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
	if (!job.announced_.exchange(true)) {
		announced_.push(&job);
		mustRing_ = true;
	}
}

Time Scheduler::pass() noexcept
{
	pinged_ = false;
	receiveCommands();
	listen();

	Time next = runEdges();
	const Time edge = nextExactEdge();
	next = std::min(next, runOther(edge));

	if (edge > clock_.now() + hush && std::exchange(mustRing_, false))
		statusEvent_.signal();
	dropIdle(edges_);
	dropIdle(others_);

	return next <= clock_.now() ? next : std::min(next, approach(edge));
}

void Scheduler::addInputs(std::vector<pollfd> &inputs) const noexcept
{
	for (const Job *job : edges_) {
		if (job->inputFd() >= 0 && job->deafUntil_ == Time())
			inputs.push_back({job->inputFd(), POLLIN, 0});
	}
}

bool Scheduler::mustYield(Duration next) noexcept
{
	if (edgeCommanded_ && clock_.now() > runningSince_.load() + unbrokenStep)
		return true;
	listen();
	return !edges_.empty() && nextExactEdge() < clock_.now() + next + clearance / 2;
}

void Scheduler::receiveCommands() noexcept
{
	edgeCommanded_ = false;
	while (const auto next = submitted_.pop()) {
		Job &job = **next;
		if (!std::exchange(job.active_, true))
			(job.rank_ == Rank::Edge ? edges_ : others_).push_back(&job);
		// A train that is waiting for its turn has no use for an order until then.
		job.muted_ = job.rank_ == Rank::Train && job.demand_.due != never;
		if (!job.muted_)
			deliver(job);
	}
}

void Scheduler::deliver(Job &job) noexcept
{
	job.submitted_ = false;
	job.receive();
	admit(job, true);
}

/// A newcomer that is too much is turned away. If costs have grown since, the heaviest job is.
void Scheduler::admit(Job &job, bool ordered) noexcept
{
	const bool newcomer = ordered && job.load_ == 0;
	weigh(job);
	if (newcomer && job.load_ > 0 && cpu_.full())
		refuse(job, Overload::Cpu);
	else if (cpu_.overfull())
		refuse(**std::ranges::max_element(others_, {}, &Job::load_), Overload::Cpu);
}

void Scheduler::weigh(Job &job) noexcept
{
	const double load = cpu_.loadOf(job.demand_.cost, job.demand_.interval);
	cpu_.changeLoad(std::exchange(job.load_, load), load);
}

void Scheduler::refuse(Job &job, Overload overload) noexcept
{
	job.refuse(overload);
	job.crowdedSince_ = never;
	weigh(job);
}

void Scheduler::listen() noexcept
{
	for (Job *job : edges_) {
		if (job->inputFd() < 0)
			continue;
		const Time now = clock_.now();
		if (now < job->deafUntil_ || nextExactEdge() < now + hush)
			continue;

		job->inputPaidAt_ = std::max(job->inputPaidAt_, now) + job->listen() * eventInterval;
		job->deafUntil_ =
		    job->inputPaidAt_ > now + eventCredit ? job->inputPaidAt_ - eventCredit : Time();
	}
}

/// Returns when the next one that is not exact is due, or an input is to be read again.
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
		if (job->inputFd() >= 0 && job->deafUntil_ != Time())
			next = std::min(next, job->deafUntil_);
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

/// Of the steps that may run, runs the one of the first rank that has waited longest. Returns when
/// one next may.
Time Scheduler::runOther(Time edge) noexcept
{
	const auto urgency = [](const Job *job) { return std::pair(job->rank_, job->demand_.due); };
	const Time now = clock_.now();
	Job *chosen = nullptr;
	Time next = never;

	for (Job *job : others_) {
		const Time rest = job->rank_ == Rank::Train ? cpu_.trainsRestUntil() : Time();
		if (std::max(job->demand_.due, rest) <= now && std::exchange(job->muted_, false))
			deliver(*job);

		const bool fits = job->demand_.due <= now && hasRoom(*job, now, edge);
		if (const Time allowed = std::max(job->demand_.due, rest); allowed > now)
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

bool Scheduler::hasRoom(Job &job, Time now, Time edge) noexcept
{
	const auto fits = [&] { return now + job.demand_.cost * 5 / 4 + clearance < edge; };

	job.crowdedSince_ = fits() ? never : std::min(job.crowdedSince_, now);
	if (job.crowdedSince_ != never && now - job.crowdedSince_ >= job.demand_.maxWait)
		refuse(job, Overload::Room);
	return fits();
}

void Scheduler::run(Job &job, Time now) noexcept
{
	const Duration cost = job.demand_.cost;
	runningSince_ = now;
	running_ = &job;
	job.step();
	running_ = nullptr;

	// A stall is not the job's doing, and resting for it would eat the time for retries.
	const Time end = clock_.now();
	const Duration owed = std::min(end - now, 2 * cost);
	cpu_.charge(end - now, owed, true, end);
	if (job.rank_ == Rank::Train)
		cpu_.chargeTrain(owed, end - lastEdge_ < 10ms ? trainShareAmongEdges : trainShare, end);
}

/// Spins a little if \a edge is near. Returns when to come back for it.
Time Scheduler::approach(Time edge) noexcept
{
	const Time now = clock_.now();
	if (edge == never || edge <= now || cpu_.exhausted(now))
		return edge;

	const Duration lead = std::clamp(cpu_.spinInHand(now), shortestApproach, longestApproach);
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
