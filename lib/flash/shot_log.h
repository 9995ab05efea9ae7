// Passes on what became of each shot, at a rate that a bus can bear. A request with a count tells
// of each by itself. An endless one does so only as far as its ration goes, and tells of them all
// in batches.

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
		/// The number of the first of the shots, which follow each other without a gap.
		uint64_t first = 0;
		std::vector<Shot> shots;
		/// By the whole request so far.
		uint64_t missed = 0;
		/// Why the request has ended, as a word for clients. Null if it has not.
		const char *end = nullptr;
	};

	explicit ShotLog(Timers &timers) : timers_(timers), timer_(timers, [this] { send(); }) {}

	std::function<void(uint32_t id, const Shot &)> onShot;
	std::function<void(const Batch &)> onBatch;

	void begin(const Shots &shots);
	void add(const Shot &shot);
	/// After each round of add(). \a over shots are over by now, whether or not they were added.
	void sumUp(uint64_t over, uint64_t missed, const char *end);

private:
	bool takeRation();
	void skipTo(uint64_t number);
	void send();

	Timers &timers_;
	Timer timer_;
	bool endless_ = false;
	Batch batch_;
	Time quietUntil_;
	/// When the ration will be whole again.
	Time rationFullAt_;
};

} // namespace ledpulse::flash
