// The gate is the only code that raises a flash's lines, so every route to a shot or a torch keeps
// its rules:
//
//   - The guard knows of a light, and of its end, before it is lit.
//   - Nothing is lit that is no longer wanted, nor while the guard is at work.
//   - No shot is longer than the budget allows, and it is charged until it is proven over.
//   - After a write has failed, nothing is lit until both lines have been proven low.
//   - From dark, select (SEL) settles before enable (TF) rises; and enable falls first.

#pragma once

#include <utility>

#include "channels/status.h"
#include "channels/timed_line.h"
#include "flash/flash_budget.h"
#include "guard/guard_state.h"

namespace ledpulse::flash {

class FlashGate
{
public:
	struct Torch {
		/// Numbers the times that it is lit, so that two never merge. 0 is off.
		uint64_t number = 0;
		Time until = never;
	};

	/// The lines have been requested low. Settles what an earlier daemon left in the ledger.
	FlashGate(const channels::TimedLine &enable, const channels::TimedLine &select,
	          Duration selectSettle, const FlashBudget &budget, Clock &clock,
	          guard::GuardState &guardState);

	/// Shows \a torch, or nothing. Returns the edge that ended a shot, if one did.
	channels::Edge rest(const Torch &torch) noexcept;
	/// Does all but the one write that fires a shot of the request \a shots.
	void prime(uint32_t shots, Time end, const Torch &torch) noexcept;
	/// When a shot of that \a length would have to end.
	Time endOfShot(Time start, Duration length) const noexcept;
	/// Lights a primed shot from \a start, which is at most moments away, until endOfShot(). Empty
	/// if it was not allowed or has failed.
	std::optional<channels::Edge> fire(uint32_t shots, Time start, Duration length) noexcept;

	/// Lowers both lines, whatever is known of them.
	void reset() noexcept;
	/// If the guard has written since this was last asked: when that worked, or `never`.
	std::optional<Time> takeCut() noexcept;

	/// The number of the torch that the lines show.
	uint64_t torch() const noexcept { return torch_; }
	/// Whether a write has failed, and the lines have not both been low since.
	bool stuck() const noexcept { return stuck_; }
	/// Whether nothing has failed that is still stuck, or has yet to be taken.
	bool sound() const noexcept { return !stuck_ && !fault_; }
	bool mayBeLit() const noexcept { return !guardState_.dark(); }
	/// The first write that has failed since this was last asked.
	channels::Fault takeFault() noexcept { return std::exchange(fault_, {}); }

	/// From dark until fire() need not wait.
	Duration primingTime() const noexcept { return select_.line.writeTime() + selectSettle_; }
	Time primedAt() const noexcept { return selectSettledAt_; }
	/// What it takes to move both lines.
	Duration cost() const noexcept { return primingTime() + enable_.line.writeTime(); }

	const FlashBudget &budget() const noexcept { return budget_; }

private:
	enum class Level : uint8_t { Low, High, Unknown };

	struct Pin {
		channels::TimedLine line;
		size_t index = 0;
		Level level = Level::Low;
	};

	channels::Edge darken() noexcept;
	channels::Edge showTorch(const guard::Light &light) noexcept;
	std::optional<channels::Edge> raise(Pin &pin, const guard::Light &light) noexcept;
	std::optional<channels::Edge> write(Pin &pin, bool high) noexcept;
	void chargeShot(Time off) noexcept;

	Pin enable_;
	Pin select_;
	Duration selectSettle_;
	FlashBudget budget_;
	Clock &clock_;
	guard::GuardState &guardState_;
	guard::BudgetRecord &budgetRecord_;

	Time selectSettledAt_;
	uint64_t torch_ = 0;
	bool stuck_ = false;
	channels::Fault fault_;
};

} // namespace ledpulse::flash
