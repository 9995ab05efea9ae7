// SPDX-License-Identifier: MIT

// A GuardState is what the daemon and the guard process share about one LED. It lets the guard turn
// the LED off when the daemon cannot. It lies in shared memory and has no lock, because any of its
// three users may be killed or stopped between two instructions, and the others must go on:
//
//   - The LED's real-time thread declares each light, with its deadline, and then raises the lines.
//   - The main thread stores which lights clients still want.
//   - The guard's LineWatchdog cuts the LED, which means that it drives the lines low. It does so
//     when the declared light is overdue or no longer wanted, or when the daemon is exiting.
//
// All accesses are sequentially consistent. The states are these combinations of `flags_`:
//
//   dark      no flag           The lines are low.
//   steady    steady            Software PWM rests at a level that is safe without the daemon.
//   raising   lit, raising      A write that may light the LED is under way.
//   lit       lit               The declared light may be on the lines.
//   cutting   a count above 0   The guard is writing low. This can overlap with all of the above.
//   cut       cut               The guard has written, and the real-time thread has yet to notice.
//
// `asleep` and `exiting` are explained below, and `gone` says that a cut has failed with ENODEV.
// For each light, the stores come in this order:
//
//   1. main thread        setWanted(), then the command to the channel, then wakeWatchdog()
//   2. real-time thread   declare(), beginRaise(), the write, endRaise(), confirm()
//   3. real-time thread   the writes of low, and markDark() only if they all worked
//   or guard              beginCut(), the writes of low, endCut()
//
// A torch and software PWM call confirm() in place of declare(), because at that point the lines
// show nothing that must end sooner. No interleaving leaves a light on, for four reasons.
//
// A. `lit` is set whenever a guarded light may be on. beginRaise() sets it before the write, and
//    after that only writes that worked clear it. The danger is a raise that lands after the
//    guard's writes. But beginRaise() and beginCut() each change `flags_` and read it in one atomic
//    step, so one of them comes first. If the cut does, every raise is refused while the cut lasts,
//    and once it has written, also until the real-time thread has called takeCut(). If the raise
//    does, beginCut() returns true and `lit` stays set. The watchdog then writes again every 2 ms,
//    for as long as the declared light is overdue or unwanted.
//
// B. While `lit` is set, the declared deadline is no later than that of the light on the lines.
//    declare() comes before the write, and while the LED is lit it only adds numbers and brings the
//    deadline forward. Only confirm() relaxes that, once the earlier light is off the lines.
//
// C. A half-stored Light is safe too. The numbers are stored first and the deadline last, so a
//    writer that stops in between leaves the old deadline in force. During declare(), the lines
//    still show the old light, which that deadline is right for. During confirm() and setWanted(),
//    a later deadline takes effect only when the numbers that it belongs to are in place. At worst,
//    a mixture looks unwanted or overdue, and the guard turns the LED off too early.
//
// D. The watchdog is awake in time. It sleeps until the deadline that it read last. Whoever brings
//    a deadline forward, adds a number or stops wanting a light posts its semaphore afterwards. If
//    that thread freezes before the post, the earlier deadline still holds, and the request has not
//    been answered. If the deadline passes while the LED is dark, the watchdog sleeps without
//    limit, but trySleep() sets `asleep` and reads `lit` in one step. So either the watchdog sees
//    the raise, or beginRaise() sees `asleep` and wakes the watchdog before the write.
//
// If the watchdog's own write to a flash's enable line hangs, a BackupWriter lowers the select line
// by the same rules, in a cut that never clears `lit`.
//
// When the daemon dies, the guard sets `exiting`, which refuses every later raise, and cuts every
// LED until it is dark. The real-time thread may have died between beginRaise() and endRaise().
// Once the kernel reports that it is gone, its write can no longer land, so markWriterDead() clears
// `raising`, and the next cut is final.

#pragma once

#include <cstdint>
#include <optional>

#include "base/semaphore.h"
#include "guard/budget_record.h"

namespace ledpulse::guard {

/// What an LED's lines may show. For software PWM, both numbers are 0.
struct Light {
	/// A number that is new each time a torch that had ended is lit. 0 means no torch.
	uint64_t torch = 0;
	/// The id of the request that the shot belongs to. 0 means no shot.
	uint32_t shots = 0;
	Time until = never;

	bool operator==(const Light &) const = default;
};

class GuardState
{
public:
	/// Call this before the fork. Without a \a record, the budget is forgotten with the daemon.
	void attach(Semaphore &wakeup, BudgetRecord *record);
	BudgetRecord &budgetRecord() noexcept { return *budgetRecord_; }

	// These are for the real-time thread.

	/// Call this before the writes that lead to \a light.
	void declare(const Light &light, Time now) noexcept;
	/// Call this once the lines show nothing but \a light. It replaces what was declared.
	void confirm(const Light &light, Time now) noexcept;
	/// Call these after writes that have left the LED dark, or at a steady level with no deadline.
	void markDark(Time now) noexcept;
	void markSteady(Time now) noexcept;

	/// Returns false if \a light must not be lit. endRaise() must then not be called.
	[[nodiscard]] bool beginRaise(const Light &light, Time now) noexcept;
	void endRaise() noexcept { flags_ &= ~raising; }

	bool beingCut() const noexcept { return flags_ & cutting; }
	/// Acknowledges the guard's cuts, and allows raises again. Returns nothing if there were none,
	/// and otherwise the time of the first one that worked, or `never`.
	std::optional<Time> takeCut() noexcept;

	// These are for the main thread.

	/// Makes \a light the only one that is wanted. Returns true if that ends or shortens an earlier
	/// one, and the caller must then call wakeWatchdog().
	[[nodiscard]] bool setWanted(const Light &light) noexcept;
	void wakeWatchdog() noexcept { wakeup_->post(); }

	bool dark() const noexcept { return !(flags_ & (lit | steady)); }
	/// Whether a cut has failed with ENODEV, so that no write will ever work.
	bool deviceGone() const noexcept { return flags_ & gone; }

	// These are for the guard.

	/// The time at which the declared light must end.
	Time deadline() const noexcept;
	bool unwanted() const noexcept { return !wanted(declared_.load()); }
	/// Returns true if nothing with a deadline is lit. The watchdog may then sleep, and the next
	/// raise wakes it.
	[[nodiscard]] bool trySleep() noexcept { return !(flags_.fetch_or(asleep) & lit); }

	/// Returns true if a raise is under way, which may undo the writes of this cut.
	[[nodiscard]] bool beginCut() noexcept { return flags_.fetch_add(oneCut) & raising; }
	/// Ends a cut that has written nothing.
	void cancelCut() noexcept { flags_ -= oneCut; }
	/// Ends a cut. The LED now counts as dark, unless there is an \a error or the cut is \a
	/// partial.
	void endCut(int error, bool partial) noexcept;

	void markDaemonExiting() noexcept { flags_ |= exiting; }
	bool daemonExiting() const noexcept { return flags_ & exiting; }
	/// Call this once the real-time thread no longer exists.
	void markWriterDead() noexcept { endRaise(); }

private:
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
	static constexpr unsigned exiting = 16;
	static constexpr unsigned asleep = 32;
	static constexpr unsigned steady = 64;
	/// The bits from here up count the cuts that are under way, since a flash has two writers.
	static constexpr unsigned oneCut = 128;
	static constexpr unsigned cutting = ~(oneCut - 1);

	bool wanted(const Light &light) const noexcept;

	std::atomic<unsigned> flags_ = 0;
	SharedLight declared_;
	SharedLight wanted_;
	Semaphore *wakeup_ = nullptr;
	BudgetRecord *budgetRecord_ = nullptr;
	BudgetRecord ownRecord_;
};

} // namespace ledpulse::guard
