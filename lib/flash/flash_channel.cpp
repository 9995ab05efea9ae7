// SPDX-License-Identifier: MIT
#include "flash/flash_channel.h"

#include <algorithm>
#include <utility>

namespace ledpulse::flash {

namespace {

using Outcome = Shot::Outcome;
using Start = Shots::Start;

/// How long FlashGate::prime() is assumed to take until it has been measured.
constexpr Duration assumedPriming = 60us;
/// A shot whose start is known in advance is primed this much earlier than should be needed.
constexpr Duration primingLead = 50us;
/// FlashGate::fire() is called this early, so that its checks are done when the write is due.
constexpr Duration firingLead = 10us;

/// The least time between the starts of endless shots, which is half the shortest period. It keeps
/// a ringing trigger line from taking the whole CPU.
constexpr Duration minShotSpacing = 500us;
/// After a freeze, missed shots that are older than this are only counted, and get no record.
constexpr Duration longestBacklog = 1s;

/// Shots of Follow and Repeat that are shorter than this do not toggle Strobing, because the signal
/// would arrive after the shot has ended.
constexpr Duration briefShot = 10ms;

constexpr Duration longestStep = 1ms;
constexpr Duration shortestRetry = 1ms;
constexpr Duration longestRetryWhileLit = 4ms;
constexpr Duration longestRetry = 1s;

} // namespace

FlashChannel::FlashChannel(realtime::Scheduler &scheduler, const FlashGate &gate,
                           TriggerLine *trigger)
    : Job(scheduler, realtime::Rank::Edge), gate_(gate), trigger_(trigger),
      queue_(trigger != nullptr), priming_(assumedPriming)
{
	if (trigger)
		trigger->add(*this);
	status_.budget = gate_.budget();
	statuses_.post(status_);
}

void FlashChannel::post(const Command &command)
{
	commands_.post(command);
	wake();
}

void FlashChannel::receive() noexcept
{
	if (commands_.take(command_)) {
		status_.common.fault = {};
		queue_.update(command_.shots);
	}
	demand_ = {.due = clock_.now(), .cost = gate_.cost(), .exact = true};
}

int FlashChannel::inputFd() const noexcept
{
	return listening() ? trigger_->fd() : -1;
}

/// The kernel queues only 16 edges, so they are read as they come, however long the trigger delay.
unsigned FlashChannel::readInput() noexcept
{
	return listening() ? trigger_->read() : 0;
}

void FlashChannel::handleEdge(Time edge) noexcept
{
	if (!listening())
		return;
	status_.leastDelay = trigger_->latency() + priming_.usual() + gate_.cost() + firingLead;
	if (!queue_.addEdge(edge, status_.leastDelay))
		countMissed(1);
	if (retryAt_ == never)
		demand_.due = std::min(demand_.due, nextEdge());
}

void FlashChannel::handleError(int error) noexcept
{
	if (!listening())
		return;
	triggerError_ = error;
	demand_.due = clock_.now();
}

void FlashChannel::step() noexcept
{
	retryAt_ = never;
	if (gate_.stuck())
		recover();
	else
		offRetry_.reset();
	handleGuardCut();
	applyCommand();

	// If the line is too slow for the period, there is always another shot to prime and to miss, so
	// the loop needs a time limit.
	const Time pauseAt = shots().endless() ? clock_.now() + longestStep : never;
	while (running() && gate_.healthy() && advance()) {
		if (phase_ == Phase::Waiting && clock_.now() >= pauseAt)
			break;
	}
	if (phase_ == Phase::Waiting && gate_.healthy()) {
		const FlashGate::Torch torch = wantedTorch();
		gate_.showTorchOrDark(torch);
		if (gate_.torch() != torch.number)
			retryAt_ = std::min(retryAt_, clock_.now() + shortestRetry);
	}

	if (const channels::Fault fault = gate_.takeFault())
		handleFault(fault);
	if (triggerError_)
		handleFault({.kind = channels::Fault::Kind::Hardware,
		             .pin = triggerPin,
		             .error = std::exchange(triggerError_, 0)});

	reschedule();
	publish();
}

FlashGate::Torch FlashChannel::wantedTorch() const noexcept
{
	const bool wanted = command_.torchRequest > status_.failedTorchRequest &&
	                    clock_.now() < command_.torch.until && gate_.healthy();
	return wanted ? command_.torch : FlashGate::Torch{};
}

/// When to prime the shot that begins at \a start or, once it is primed, when to fire it.
Time FlashChannel::nextActionAt(Time start) const noexcept
{
	return phase_ == Phase::Primed
	           ? start - firingLead
	           : start - primingLead - 2 * priming_.usual() - gate_.primingTime();
}

Time FlashChannel::nextEdge() const noexcept
{
	if (phase_ == Phase::Lit)
		return end_;

	const Time torchEnds = gate_.torch() ? command_.torch.until : never;
	if (!running())
		return torchEnds;

	const Time start = queue_.next().start;
	return std::min(torchEnds, start == never ? queue_.expiry() : nextActionAt(start));
}

void FlashChannel::reschedule() noexcept
{
	const bool retrying = retryAt_ != never;
	demand_ = {.due = retrying ? retryAt_ : nextEdge(), .cost = gate_.cost(), .exact = !retrying};
}

void FlashChannel::handleGuardCut() noexcept
{
	const auto cut = gate_.takeCut();
	if (!cut)
		return;

	statistics_.guardCuts += *cut != never ? 1 : 0;
	if (phase_ == Phase::Lit)
		endShot(std::min(*cut, clock_.now()) < end_ ? Outcome::Stopped : Outcome::Done,
		        *cut > rise_.latest ? *cut : never);
	phase_ = Phase::Waiting;
}

void FlashChannel::applyCommand() noexcept
{
	if (command_.shots.id != status_.shotsId) {
		status_.shotsId = command_.shots.id;
		status_.shotsRunning = true;
		status_.shotsOver = status_.shotsMissed = 0;
		status_.litAt = start_ = end_ = {};
		// Drain old edges, which could fill the kernel's queue and keep out the first new one.
		readInput();
	}

	if (command_.shotsStopped)
		cancelShots(Outcome::Stopped);
	if (std::exchange(resets_, command_.resets) != command_.resets && !gate_.stuck())
		gate_.reset();

	// Prime the shot again if the torch or the schedule has changed since it was primed.
	if (phase_ == Phase::Primed &&
	    (gate_.torch() != wantedTorch().number || queue_.next() != primedFor_))
		phase_ = Phase::Waiting;
}

/// Takes the current shot one phase further. Returns false if step() has to wait first.
bool FlashChannel::advance() noexcept
{
	Time now = clock_.now();

	if (phase_ == Phase::Lit) {
		if (now >= end_)
			endShot(Outcome::Done);
		return now >= end_;
	}

	if (shots().endless() && phase_ == Phase::Waiting)
		skipBacklog(now);
	if (now >= queue_.expiry())
		readInput();

	PlannedShot shot = queue_.next();
	if (shot.start == never) {
		if (now >= queue_.expiry())
			cancelShots(Outcome::Missed);
		return false;
	}
	if (now < nextActionAt(shot.start))
		return false;

	if (phase_ == Phase::Primed)
		now = clock_.spinUntil(gate_.primedAt());
	else
		primedFor_ = shot;
	if (shots().start == Start::Now)
		shot.start = now;

	if (!fits(shot, now)) {
		skipShot(Outcome::Missed);
		return true;
	}
	if (phase_ == Phase::Primed)
		return fire(shot);
	phase_ = Phase::Primed;
	gate_.prime(shots().id, gate_.endOfShot(shot.start, shot.length), wantedTorch());
	priming_.add(clock_.now() - now);
	return true;
}

bool FlashChannel::fits(const PlannedShot &shot, Time now) const noexcept
{
	// A shot that overlaps the previous one would extend it.
	const Time free = shots().endless() ? std::max(end_, start_ + minShotSpacing) : end_;
	if (phase_ == Phase::Waiting && status_.shotsOver > 0 &&
	    (shot.start < free || scheduler_.exhausted()))
		return false;

	// No budget was reserved for endless shots. One that does not fit is skipped and not shortened,
	// because a partly lit camera frame is useless.
	if (shots().endless() && !gate_.budget().allowsInFull(shot.start, shot.length))
		return false;

	// A shot that has lost more than half its length counts as missed.
	return gate_.endOfShot(shot.start, shot.length) - std::max(now, shot.start) >= shot.length / 2;
}

bool FlashChannel::fire(const PlannedShot &shot) noexcept
{
	const Time end = gate_.endOfShot(shot.start, shot.length);
	const auto rise = gate_.fire(shots().id, shot.start, shot.length);
	if (!rise) {
		// The shots have just been stopped, the guard is making a cut, or the write has failed.
		phase_ = Phase::Waiting;
		retryAt_ = clock_.now() + shortestRetry;
		return false;
	}

	queue_.pop();
	phase_ = Phase::Lit;
	start_ = shot.start;
	rise_ = *rise;
	end_ = end;
	statistics_.shots++;
	status_.litAt = rise_.latest;
	return true;
}

void FlashChannel::endShot(Outcome outcome, Time cut) noexcept
{
	const channels::Edge fall = gate_.showTorchOrDark(wantedTorch());
	const Time off = std::min(fall.error ? never : fall.latest, cut);
	record({.due = start_,
	        .on = rise_.latest,
	        .off = off == never ? Time() : off,
	        .outcome = gate_.healthy() ? outcome : Outcome::Stopped});
}

/// Records the next shot with \a outcome, without firing it.
void FlashChannel::skipShot(Outcome outcome) noexcept
{
	const Time start = queue_.next().start;
	queue_.pop();
	record({.due = start == never ? Time() : start, .on = {}, .off = {}, .outcome = outcome});
}

void FlashChannel::skipBacklog(Time now) noexcept
{
	const uint64_t skipped = queue_.skipTo(now - longestBacklog);
	status_.shotsOver += skipped;
	countMissed(skipped);
}

void FlashChannel::record(Shot shot) noexcept
{
	countMissed(shot.outcome == Outcome::Missed ? 1 : 0);
	shot.number = status_.shotsOver++;
	status_.recorded += records_.push(shot) ? 1U : 0U;
	status_.shotsRunning = status_.shotsOver < shots().count;
	phase_ = Phase::Waiting;
}

void FlashChannel::countMissed(uint64_t count) noexcept
{
	status_.shotsMissed += count;
	statistics_.missedShots += count;
}

/// Ends the shot that is lit, and gives up those that are still to come.
void FlashChannel::cancelShots(Outcome outcome) noexcept
{
	if (phase_ == Phase::Lit)
		endShot(clock_.now() < end_ ? Outcome::Stopped : Outcome::Done);
	while (running() && !shots().endless())
		skipShot(outcome);

	// An endless request records only the shots whose start has passed or whose edge has come.
	if (running()) {
		const Time now = clock_.now();
		const Time known = shots().start == Start::OnTrigger ? never : now;
		skipBacklog(now);
		for (Time start; (start = queue_.next().start) < known;)
			skipShot(start < now ? Outcome::Missed : outcome);
	}
	status_.shotsRunning = false;
	phase_ = Phase::Waiting;
}

/// Ends the shots and the torch after a \a fault. Only a new request lights either again.
void FlashChannel::handleFault(const channels::Fault &fault) noexcept
{
	if (!status_.common.fault) {
		statistics_.failures++;
		status_.common.fault = fault;
	}
	status_.failedTorchRequest = command_.torchRequest;
	cancelShots(Outcome::Stopped);
	if (!offRetry_.failing() || !gate_.stuck())
		recover();
	gate_.takeFault();
}

/// Tries to lower both lines, and sets retryAt_ if that fails.
void FlashChannel::recover() noexcept
{
	const Time start = clock_.now();
	gate_.showTorchOrDark({});
	if (!gate_.stuck())
		return offRetry_.reset();

	// Pausing between the attempts is safe, because the guard keeps trying too.
	const bool urgent = gate_.mayBeLit() && status_.common.fault.error != ENODEV;
	retryAt_ = offRetry_.failed(start, clock_.now(), urgent ? longestRetryWhileLit : longestRetry);
}

void FlashChannel::publish() noexcept
{
	// Waking the main thread just before an edge could delay that edge, so the status is held back.
	// When shots follow each other closely an edge is always near, so `overdue` limits the wait.
	const Time now = clock_.now();
	const bool overdue = status_.shotsOver != publishedOver_ && now >= publishedAt_ + briefShot;
	const bool brief = phase_ == Phase::Lit && shots().endless() && end_ - start_ < briefShot;
	if ((phase_ == Phase::Primed || brief) && status_.common.sequence == command_.sequence &&
	    !overdue)
		return;
	publishedAt_ = now;
	publishedOver_ = status_.shotsOver;

	// A command is not acknowledged while the gate still holds back what it asks for.
	if (retryAt_ == never || status_.common.fault)
		status_.common.sequence = command_.sequence;
	// While the enable line is stuck, a shot stays reported as lit, and the LED has at least the
	// torch current.
	const bool inShot = phase_ == Phase::Lit;
	status_.lit = inShot || (status_.lit && gate_.stuckLit());
	const uint64_t torch = inShot ? wantedTorch().number : gate_.torch();
	status_.common.level = torch || gate_.stuckLit() ? 1 : 0;
	status_.passed = queue_.passed();
	status_.budget = gate_.budget();
	if (inShot)
		status_.budget.spend(rise_.earliest, end_);
	statuses_.post(status_);
	scheduler_.notifyOwner(*this);
}

} // namespace ledpulse::flash
