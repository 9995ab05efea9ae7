// SPDX-License-Identifier: MIT

// Times the torch and the shots of one flash LED on the real-time thread. FlashGate decides whether
// they may be lit, and writes the lines.
//
// A Command states everything that is wanted, and each step() derives the lines from the newest
// command and the clock, so no timer can go stale. A shot goes from Waiting to Primed (declared to
// the guard, with one write left to make), to Lit, and back to Waiting.

#pragma once

#include "base/mailbox.h"
#include "channels/off_retry.h"
#include "flash/flash_gate.h"
#include "flash/shot_queue.h"
#include "flash/trigger_line.h"
#include "realtime/scheduler.h"

namespace ledpulse::flash {

class FlashChannel final : public realtime::Job, private TriggerLine::Listener
{
public:
	struct Command {
		channels::Sequence sequence = 0;
		/// A new value makes the channel write both lines again. The same command must stop any
		/// shots.
		unsigned resets = 0;

		/// New shots may be posted only after the previous ones have ended and takeShot() has
		/// returned all their records.
		Shots shots;
		bool shotsStopped = false;

		FlashGate::Torch torch;
		/// Counts clients' requests for the torch. After a fault, only a higher count lights it
		/// again.
		uint64_t torchRequest = 0;
	};

	struct FlashStatus {
		/// The fields that the status of every kind of channel has.
		channels::Status common;
		uint32_t shotsId = 0;
		bool shotsRunning = false;
		/// How many shots of the request shotsId are over, and how many were missed.
		uint64_t shotsOver = 0;
		uint64_t shotsMissed = 0;
		/// Every shot that is still to come starts after this time.
		Time passed;
		/// How many records have been queued for takeShot(), over all requests.
		uint64_t recorded = 0;
		bool lit = false;
		/// When the request's latest shot was lit, or zero if none has been.
		Time litAt;
		/// The last Command::torchRequest that a fault has ended.
		uint64_t failedTorchRequest = 0;
		/// The budget, with a shot that is lit already charged in full.
		FlashBudget budget;
		/// A shorter delay after a trigger edge is raised to this.
		Duration leastDelay{};
	};

	/// The value of Fault::pin for a fault of the trigger line.
	static constexpr size_t triggerPin = 2;

	FlashChannel(realtime::Scheduler &scheduler, const FlashGate &gate, TriggerLine *trigger);

	// These functions are for the main thread.

	void post(const Command &command);
	bool take(FlashStatus &status) { return statuses_.take(status); }
	/// Returns the oldest record of a finished shot. The queue holds Shots::maxCount records, so
	/// only an endless request can overflow it, and then loses the newest.
	std::optional<Shot> takeShot() { return records_.pop(); }
	const channels::Statistics &statistics() const { return statistics_; }

private:
	enum class Phase : uint8_t { Waiting, Primed, Lit };

	void receive() noexcept override;
	void step() noexcept override;
	int inputFd() const noexcept override;
	unsigned readInput() noexcept override;
	void handleEdge(Time edge) noexcept override;
	void handleError(int error) noexcept override;

	const Shots &shots() const noexcept { return queue_.shots(); }
	bool running() const noexcept { return status_.shotsRunning; }
	bool listening() const noexcept { return running() && queue_.awaitsEdges() && !triggerError_; }
	FlashGate::Torch wantedTorch() const noexcept;
	Time nextActionAt(Time start) const noexcept;
	Time nextEdge() const noexcept;
	void reschedule() noexcept;

	void handleGuardCut() noexcept;
	void applyCommand() noexcept;
	bool advance() noexcept;
	bool fits(const PlannedShot &shot, Time now) const noexcept;
	bool fire(const PlannedShot &shot) noexcept;
	void endShot(Shot::Outcome outcome, Time cut = never) noexcept;
	void skipShot(Shot::Outcome outcome) noexcept;
	void skipBacklog(Time now) noexcept;
	void record(Shot shot) noexcept;
	void countMissed(uint64_t count) noexcept;
	void cancelShots(Shot::Outcome outcome) noexcept;
	void handleFault(const channels::Fault &fault) noexcept;
	void recover() noexcept;
	void publish() noexcept;

	FlashGate gate_;
	TriggerLine *trigger_;
	channels::Statistics statistics_;

	Mailbox<Command> commands_;
	Mailbox<FlashStatus> statuses_;
	Ring<Shot> records_{Shots::maxCount};
	Command command_;
	FlashStatus status_;
	Time publishedAt_;
	uint64_t publishedOver_ = 0;
	unsigned resets_ = 0;

	ShotQueue queue_;
	Phase phase_ = Phase::Waiting;
	PlannedShot primedFor_;
	/// How long priming takes. Most of that is waking the guard, which may preempt this thread.
	Latency priming_;
	/// The times of the shot that is lit, or else of the last one that was.
	Time start_;
	channels::Edge rise_;
	Time end_;

	int triggerError_ = 0;

	/// When to try again, while the gate is stuck or will not light what is wanted.
	Time retryAt_ = never;
	channels::OffRetry offRetry_;
};

} // namespace ledpulse::flash
