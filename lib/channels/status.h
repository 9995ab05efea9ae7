// What a channel, the job that drives one LED's pins, tells its owner.

#pragma once

#include <atomic>

#include "base/time.h"

namespace ledpulse::channels {

/// Numbers a channel's orders. A report answers its sequence and all before it.
using Sequence = uint64_t;

struct Fault {
	enum class Kind : uint8_t {
		None,
		/// A write or a read failed with `error`.
		Hardware,
		/// In the best of `attempts`, a phase was `measured` and only `allowed`.
		Overlong,
		/// Its train, of the `measured` length, found no room between the edges of a flash.
		NoRoom,
		/// The real-time thread has no CPU left for its software PWM.
		NoCpu,
		/// A write takes longer than the phase that software PWM is `allowed`.
		SlowLine,
		/// Software PWM is high for `measured` in a period, and not for `allowed`. It runs on.
		OffDuty,
	};

	Kind kind = Kind::None;
	size_t pin = 0;
	int error = 0;

	bool low = false;
	Duration measured{};
	Duration allowed{};
	/// What that phase was to last.
	Duration least{};
	Duration writeTime{};
	unsigned attempts = 0;

	explicit operator bool() const { return kind != Kind::None; }
};

struct Status {
	Sequence sequence = 0;
	/// From this time on the chip provably has `level`. Nothing touches its lines before then.
	RawTime settledAt;
	unsigned level = 0;
	Fault fault;
};

/// For any thread to read.
struct Statistics {
	using Counter = std::atomic<uint64_t>;

	Counter trains;
	Counter retries;
	Counter failures;
	/// Trains that made way for a flash.
	Counter yields;
	/// Edges of software PWM that came late.
	Counter missedDeadlines;
	Counter shots;
	Counter missedShots;
	Counter guardCuts;
};

} // namespace ledpulse::channels
