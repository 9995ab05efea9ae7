// SPDX-License-Identifier: MIT

// The gate is the only code that raises a flash's lines, so every route to a shot or a torch keeps
// its rules:
//
//   - A light and its deadline are declared to the guard before the light is lit.
//   - Nothing is lit that is no longer wanted, nor while the guard is making a cut.
//   - No shot is longer than the budget allows, and a shot is charged until a write has ended it.
//   - After a write has failed, nothing is lit until both lines have been written low.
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
		/// A new number each time the torch is lit, so that two torches never merge. 0 means off.
		uint64_t number = 0;
		Time until = never;
	};

	/// Both lines must be low. Charges any shot that an earlier daemon left in the BudgetRecord.
	FlashGate(const channels::TimedLine &enable, const channels::TimedLine &select,
	          Duration selectSettle, const FlashBudget &budget, Clock &clock,
	          guard::GuardState &guardState);

	/// Ends any shot, and then shows \a torch or goes dark. Returns the edge that ended the shot.
	channels::Edge showTorchOrDark(const Torch &torch) noexcept;
	/// Prepares a shot of the request with the id \a shots, so that fire() has one write left.
	void prime(uint32_t shots, Time end, const Torch &torch) noexcept;
	/// When a shot ends: after \a length, or sooner if the budget runs out.
	Time endOfShot(Time start, Duration length) const noexcept;
	/// Spins until \a start, which must be near, and lights the primed shot. The caller ends the
	/// shot at endOfShot(). Empty if the shot was not allowed or the write failed.
	std::optional<channels::Edge> fire(uint32_t shots, Time start, Duration length) noexcept;

	/// Writes both lines low, even if they are believed to be low already.
	void reset() noexcept;
	/// Empty unless the guard has made a cut since the last call. Otherwise it is the time at which
	/// the cut succeeded, or `never` if it has not.
	std::optional<Time> takeCut() noexcept;

	/// The number of the torch that the lines show.
	uint64_t torch() const noexcept { return torch_; }
	/// Whether a write has failed, and the lines have not both been low since.
	bool stuck() const noexcept { return stuck_; }
	/// Whether the gate may light anything: it is not stuck, and no fault awaits takeFault().
	bool healthy() const noexcept { return !stuck_ && !fault_; }
	bool mayBeLit() const noexcept { return !guardState_.dark(); }
	/// Whether the enable line has been raised, and nobody has managed to lower it.
	bool stuckLit() const noexcept { return stuck_ && enable_.line.isHigh() && mayBeLit(); }
	/// The first write that has failed since the last call.
	channels::Fault takeFault() noexcept { return std::exchange(fault_, {}); }

	/// How long after prime() a shot from dark can be fired.
	Duration primingTime() const noexcept { return select_.line.writeTime() + selectSettle_; }
	Time primedAt() const noexcept { return selectSettledAt_; }
	/// How long it takes to move both lines.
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
