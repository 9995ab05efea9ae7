// Times the torch and the shots of one flash LED, and leaves it to the gate what may be lit.
//
// An order states all that is wanted, and each step derives the lines from the order and the
// clock. So there is no timer to go stale.

#pragma once

#include "base/mailbox.h"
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
		/// When this changes, both lines are written anew. Earlier shots must be stopped with it.
		unsigned resets = 0;

		/// New shots may be ordered only once the last have ended, and all have been taken.
		Shots shots;
		bool shotsStopped = false;

		FlashGate::Torch torch;
		/// Counts clients' requests for the torch. After a fault, it takes a newer one to light it.
		uint64_t torchRequest = 0;
	};

	struct FlashStatus {
		channels::Status report;
		uint32_t shotsId = 0;
		bool shotsRunning = false;
		/// How many of those shots are over, and how many it has missed.
		uint64_t shotsOver = 0;
		uint64_t shotsMissed = 0;
		/// No shot is still to come that starts at this time or before.
		Time passed;
		/// How many shots have ever been left for takeShot().
		uint64_t recorded = 0;
		bool lit = false;
		/// When the latest of them was lit; zero if none has been.
		Time litAt;
		/// The last request for the torch that a fault has ended.
		uint64_t failedTorchRequest = 0;
		/// As it will be once a shot that is lit has ended.
		FlashBudget budget;
		/// A shorter delay after a trigger edge is raised to this.
		Duration leastDelay{};
	};

	/// The fault of a trigger line has this for its pin.
	static constexpr size_t triggerPin = 2;

	FlashChannel(realtime::Scheduler &scheduler, const FlashGate &gate, TriggerLine *trigger);

	// For the owner's thread.

	void post(const Command &order);
	bool take(FlashStatus &status) { return statuses_.take(status); }
	/// The oldest that is over. Those of an endless request are dropped while 1000 are waiting.
	std::optional<Shot> takeShot() { return records_.pop(); }
	const channels::Statistics &statistics() const { return statistics_; }

private:
	enum class Phase : uint8_t { Waiting, Primed, Lit };

	void receive() noexcept override;
	void step() noexcept override;
	int inputFd() const noexcept override;
	unsigned listen() noexcept override;
	void hearEdge(Time edge) noexcept override;
	void hearError(int error) noexcept override;

	const Shots &shots() const noexcept { return queue_.shots(); }
	bool running() const noexcept { return status_.shotsRunning; }
	bool listening() const noexcept { return running() && queue_.awaitsEdges() && !triggerError_; }
	FlashGate::Torch wantedTorch() const noexcept;
	Time nextMove(Time start) const noexcept;
	Time nextEdge() const noexcept;
	void reschedule() noexcept;

	void handleGuardCut() noexcept;
	void applyCommand() noexcept;
	bool advance() noexcept;
	bool fits(const PlannedShot &shot, Time now) const noexcept;
	bool fire(const PlannedShot &shot) noexcept;
	void endShot(Shot::Outcome outcome, Time cut = never) noexcept;
	void passOver(Shot::Outcome outcome) noexcept;
	void skipBacklog(Time now) noexcept;
	void record(Shot shot) noexcept;
	void countMissed(uint64_t count) noexcept;
	void abandon(Shot::Outcome outcome) noexcept;
	void collapse(const channels::Fault &fault) noexcept;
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
	/// Most of it goes into waking the guard, which may push this thread off its CPU.
	Latency priming_;
	/// Of the shot that is lit, or that last was.
	Time start_;
	channels::Edge rise_;
	Time end_;

	int triggerError_ = 0;

	/// While the gate is stuck, or will not light what is wanted, it is tried again and again.
	Time retryAt_ = never;
	Time stuckSince_ = never;
};

} // namespace ledpulse::flash
