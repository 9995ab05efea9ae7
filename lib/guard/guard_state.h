// A guardState ties one LED to the guard. It lies in shared memory, and three threads use it
// without ever waiting for each other, so that any of them may die or freeze at any point:
//
//   the real-time thread  says what it is about to light, and until when, before it does
//   the main thread       says what is still wanted, so a stop needs no help from the first
//   a sentry              of the guard darkens what has outlived the one or the other
//
// A write that could light the LED is made only between beginRaise() and endRaise(), and a
// sentry's only between beginCut() and endCut(). Each side sets its flag and then reads the
// other's. So either the raise is refused, or the sentry knows that it may still land.

#pragma once

#include <cstdint>
#include <optional>

#include "base/semaphore.h"
#include "guard/budget_record.h"

namespace ledpulse::guard {

/// What the lines may show. Software PWM is neither a torch nor a shot.
struct Light {
	/// Each time that the torch is lit has a number, and so has each request for shots. 0 is none.
	uint64_t torch = 0;
	uint32_t shots = 0;
	Time until = never;

	bool operator==(const Light &) const = default;
};

class GuardState
{
public:
	/// Before the fork. Without a \a ledger, it keeps one that dies with it.
	void attach(Semaphore &bell, BudgetRecord *ledger);
	BudgetRecord &ledger() noexcept { return *budgetRecord_; }

	// For the real-time thread.

	/// Before the writes that lead to \a light. While the LED is lit, this only ever tightens.
	void declare(const Light &light, Time now) noexcept;
	/// After those writes have worked.
	void confirm(const Light &light, Time now) noexcept;
	/// After writes that leave nothing to guard.
	void markDark(Time now) noexcept;

	/// Returns false, and needs no endRaise(), if \a light is no longer wanted, or if a sentry is
	/// at work or has been since takeCut().
	[[nodiscard]] bool beginRaise(const Light &light, Time now) noexcept;
	void endRaise() noexcept { state_ &= ~raising; }

	bool beingCut() const noexcept { return state_ & cutting; }
	/// If a sentry has written since this was last asked: when that first worked, or `never`.
	std::optional<Time> takeCut() noexcept;

	// For the main thread.

	/// All else is to end. Returns whether that may call for a sentry, and so for wakeWatchdog().
	[[nodiscard]] bool setWanted(const Light &light) noexcept;
	void wakeWatchdog() noexcept { bell_->post(); }

	/// Whether nothing that needs guarding is lit, nor can be without being wanted.
	bool dark() const noexcept { return !(state_ & lit); }
	/// Whether a sentry has found the device gone.
	bool deviceGone() const noexcept { return state_ & gone; }

	// For the guard.

	/// When what is declared must end.
	Time deadline() const noexcept;
	bool unwanted() const noexcept { return !wanted(declared()); }
	/// Returns whether the LED is dark. If so the sentry may sleep, and the next raise wakes it.
	[[nodiscard]] bool trySleep() noexcept { return !(state_.fetch_or(dozing) & lit); }

	/// Returns whether a raise is under way, so that writing low proves nothing.
	[[nodiscard]] bool beginCut() noexcept { return state_.fetch_add(oneCut) & raising; }
	void cancelCut() noexcept { state_ -= oneCut; }
	/// Unless it has failed or is \a partial, the LED counts as dark.
	void endCut(int error, bool partial) noexcept;

	/// The daemon is dying: nothing more may be lit.
	void orphan() noexcept { state_ |= orphaned; }
	/// The real-time thread is dead, and so is any write of its own.
	void markWriterDead() noexcept { endRaise(); }
	bool daemonExiting() const noexcept { return state_ & orphaned; }

private:
	/// Its members change one by one, in such a way that any mixture is safe.
	struct SharedLight {
		std::atomic<uint64_t> torch = 0;
		std::atomic<uint32_t> shots = 0;
		std::atomic<Time> until = never;

		Light load() const noexcept;
		void store(const Light &light) noexcept;
	};

	static constexpr unsigned lit = 1;
	static constexpr unsigned raising = 2;
	static constexpr unsigned cut = 4;
	static constexpr unsigned gone = 8;
	static constexpr unsigned orphaned = 16;
	static constexpr unsigned dozing = 32;
	/// The bits from here up count the cuts that are under way.
	static constexpr unsigned oneCut = 64;
	static constexpr unsigned cutting = ~(oneCut - 1);

	Light declared() const noexcept { return declared_.load(); }
	bool wanted(const Light &light) const noexcept;

	std::atomic<unsigned> state_ = 0;
	SharedLight declared_;
	SharedLight wanted_;
	Semaphore *bell_ = nullptr;
	BudgetRecord *budgetRecord_ = nullptr;
	BudgetRecord ownLedger_;
};

} // namespace ledpulse::guard
