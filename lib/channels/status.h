// SPDX-License-Identifier: MIT

// The status and the statistics that a channel posts to its owner.

#pragma once

#include <atomic>

#include "base/time.h"

namespace ledpulse::channels {

/// Numbers a channel's commands. A status answers the command with its number and all earlier ones.
using Sequence = uint64_t;

struct Fault {
	enum class Kind : uint8_t {
		None,
		/// A write or a read failed with `error`.
		Hardware,
		/// All `attempts` failed. In the best, a phase lasted `measured`, more than `allowed`.
		Overlong,
		/// A step of length `measured` did not fit between the edges of a flash.
		NoGap,
		/// The real-time thread has no CPU time left for the channel's software PWM.
		NoCpu,
		/// `writeTime` is too long for `allowed`, the high time that software PWM must make.
		SlowLine,
		/// Software PWM is still running, but its mean high time is `measured`, not `allowed`.
		OffDuty,
	};

	Kind kind = Kind::None;
	size_t pin = 0;
	int error = 0;

	bool low = false;
	Duration measured{};
	Duration allowed{};
	/// The minimum width of the phase that was too long.
	Duration least{};
	Duration writeTime{};
	unsigned attempts = 0;

	explicit operator bool() const { return kind != Kind::None; }
};

struct Status {
	/// This `level` means that a failed command has lit a dark LED, and turning it off has failed
	/// too.
	static constexpr unsigned unknownLevel = ~0U;

	Sequence sequence = 0;
	/// From this time on the chip provably has `level`. Nothing touches its lines before then.
	RawTime settledAt;
	/// While the LED cannot be turned off after a fault, this stays at the last proven level.
	unsigned level = 0;
	Fault fault;
};

/// Any thread may read these counters.
struct Statistics {
	using Counter = std::atomic<uint64_t>;

	Counter trains;
	Counter retries;
	Counter failures;
	/// Trains that were interrupted for a flash.
	Counter yields;
	/// Edges of software PWM that came late.
	Counter missedDeadlines;
	Counter shots;
	Counter missedShots;
	Counter guardCuts;
};

} // namespace ledpulse::channels
