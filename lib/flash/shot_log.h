// SPDX-License-Identifier: MIT

// Passes on the outcome of each shot, at a rate that the bus can carry. A request with a count
// calls onShot for every shot. An endless request calls onShot only up to a rate limit, and passes
// all its shots to onBatch.

#pragma once

#include <vector>

#include "base/timer.h"
#include "flash/shots.h"

namespace ledpulse::flash {

class ShotLog
{
public:
	struct Batch {
		uint32_t id = 0;
		/// The number of shots[0]. The other shots follow without a gap.
		uint64_t first = 0;
		std::vector<Shot> shots;
		/// How many shots the whole request has missed so far.
		uint64_t missed = 0;
		/// Why the request has ended, as a word for clients. Null if it has not.
		const char *end = nullptr;
	};

	explicit ShotLog(Timers &timers) : timers_(timers), timer_(timers, [this] { send(); }) {}

	std::function<void(uint32_t id, const Shot &)> onShot;
	std::function<void(const Batch &)> onBatch;

	void begin(const Shots &shots);
	void add(const Shot &shot);
	/// Call this after each run of add(). \a over counts all finished shots, added or not.
	void updateTotals(uint64_t over, uint64_t missed, const char *end);

private:
	bool takeToken();
	void skipTo(uint64_t number);
	void send();

	Timers &timers_;
	Timer timer_;
	bool endless_ = false;
	Batch batch_;
	Time quietUntil_;
	/// When the rate limit of onShot will allow a full burst again.
	Time tokensFullAt_;
};

} // namespace ledpulse::flash
