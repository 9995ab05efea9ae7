// SPDX-License-Identifier: MIT

// The triggers that blink for ever: timer and heartbeat.

#include <cstdlib>

#include "led/triggers/trigger.h"

namespace ledpulse::led {

namespace {

class TimerTrigger final : public Animation
{
public:
	TimerTrigger(Time start, Duration on, Duration off) : start_(start), on_(on), off_(off) {}

	Frame at(Time now, unsigned top) override
	{
		if (on_ == 0ns || off_ == 0ns)
			return {on_ == 0ns ? 0 : top, never};

		const Time cycle = now - (now - start_) % (on_ + off_);
		return now < cycle + on_ ? Frame{top, cycle + on_} : Frame{0, cycle + on_ + off_};
	}

	bool blinking(Time /*now*/) const override { return on_ > 0ns && off_ > 0ns; }

private:
	Time start_;
	Duration on_;
	Duration off_;
};

/// Two short beats, a quarter of a period apart. The period shrinks as the load grows.
class Heartbeat final : public Animation
{
public:
	Heartbeat(Time start, bool invert) : cycle_(start), invert_(invert) {}

	Frame at(Time now, unsigned top) override
	{
		constexpr Duration beat = 70ms;

		if (now >= cycle_ + period_) {
			cycle_ = now - (now - cycle_) % period_;
			period_ = periodForLoad();
		}

		bool lit = !invert_;
		for (const Duration end : {beat, period_ / 4, period_ / 4 + beat, period_}) {
			if (now < cycle_ + end)
				return {lit ? top : 0, cycle_ + end};
			lit = !lit;
		}
		return at(now, top);
	}

	bool blinking(Time /*now*/) const override { return true; }

private:
	/// 1260 ms when idle and 860 ms at a load of 1, towards 300 ms.
	static Duration periodForLoad()
	{
		double load = 0;
		getloadavg(&load, 1);
		return 300ms + scaled(6720ms, 1 / (5 * load + 7));
	}

	Time cycle_;
	Duration period_ = periodForLoad();
	bool invert_;
};

} // namespace

std::unique_ptr<Animation> makeTimer(const TriggerRequest &request)
{
	constexpr Duration usual = 500ms;

	request.parameters.allowOnly({"delay_on", "delay_off"});
	const Duration on = request.parameters.milliseconds("delay_on", usual);
	const Duration off = request.parameters.milliseconds("delay_off", usual);
	if (on + off == 0ns)
		return std::make_unique<TimerTrigger>(request.now, usual, usual);
	return std::make_unique<TimerTrigger>(request.now, on, off);
}

std::unique_ptr<Animation> makeHeartbeat(const TriggerRequest &request)
{
	request.parameters.allowOnly({"invert"});
	return std::make_unique<Heartbeat>(request.now, request.parameters.flag("invert", false));
}

} // namespace ledpulse::led
