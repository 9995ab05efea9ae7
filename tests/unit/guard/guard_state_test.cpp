// SPDX-License-Identifier: MIT

// The test plays the real-time thread by hand, to reach orders of events that no write can force.

#include "guard/guard_state.h"

#include <gtest/gtest.h>

#include "fake_clock.h"
#include "guard/line_watchdog.h"

namespace ledpulse::test {

namespace {

using guard::Light;

class GuardState : public testing::Test, private Clock
{
protected:
	void raise(const Light &light, Time reading)
	{
		if (!guardState.beginRaise(light, reading))
			return;
		high = true;
		guardState.endRaise();
	}

	void setWanted(const Light &light)
	{
		if (guardState.setWanted(light))
			guardState.wakeWatchdog();
	}

	/// Like the real one, the watchdog runs only when it is woken or due.
	void run(Duration length)
	{
		for (const Time end = clock.time + length; clock.time < end; clock.time += 100us) {
			if (watchdog_.wakeup().clear() || due_ <= clock.time) {
				watchdog_.run([](size_t /*led*/) {});
				due_ = watchdog_.due();
			}
		}
	}

	FakeClock clock;
	const Time start = clock.time;
	bool high = false;
	/// Runs each time that the watchdog reads the clock.
	std::function<void()> meanwhile = [] {};

private:
	Time now() noexcept override
	{
		meanwhile();
		return clock.now();
	}

	RawTime raw() noexcept override { return clock.raw(); }
	Duration cpuTime() noexcept override { return clock.cpuTime(); }
	Time spinUntil(Time time) noexcept override { return clock.spinUntil(time); }
	RawTime spinUntil(RawTime time) noexcept override { return clock.spinUntil(time); }
	void sleepUntil(Time time) noexcept override { clock.sleepUntil(time); }

	int lower()
	{
		high = false;
		return 0;
	}

	guard::LineWatchdog watchdog_{*this, {{.darken = [this] { return lower(); }}}};
	Time due_ = never;

protected:
	guard::GuardState &guardState = watchdog_.guardState(0);
};

} // namespace

TEST_F(GuardState, EndsAShotWhoseThreadStalledPastTheDeadlineJustAfterReadingTheClock)
{
	const Light shot{.shots = 1, .until = start + 10ms};
	setWanted(shot);
	guardState.declare(shot, start);
	run(20ms);
	raise(shot, start);
	run(1ms);
	EXPECT_FALSE(high);
}

TEST_F(GuardState, KeepsADeadlineUntilALaterOneIsConfirmed)
{
	const Light shot{.shots = 1, .until = start + 10ms};
	setWanted(shot);
	guardState.declare(shot, start);
	raise(shot, start);
	guardState.declare({.shots = 1, .until = start + 50ms}, start);

	run(11ms);
	EXPECT_TRUE(high);
	run(2ms);
	EXPECT_FALSE(high);
}

TEST_F(GuardState, KeepsATimeOutThatCameBeforeTheTorchWasLitWithoutOne)
{
	setWanted({.torch = 1});
	setWanted({.torch = 1, .until = start + 10ms});
	run(1ms);
	guardState.confirm({.torch = 1}, clock.time);
	raise({.torch = 1}, clock.time);

	run(10ms);
	EXPECT_TRUE(high);
	run(2ms);
	EXPECT_FALSE(high);
}

TEST_F(GuardState, RefusesATorchWhoseTimeRanOutOnTheWayToItsWrite)
{
	const Light limited{.torch = 1, .until = start + 10ms};
	setWanted(limited);
	raise(limited, start + 10ms);
	EXPECT_FALSE(high);

	// The real-time thread has yet to hear of the time-out.
	raise({.torch = 1}, start + 10ms);
	EXPECT_FALSE(high);

	raise(limited, start + 9ms);
	EXPECT_TRUE(high);
}

TEST_F(GuardState, SparesALightThatReplacesAnOverdueOneAtTheLastMoment)
{
	setWanted({.shots = 1});
	for (int moment = 0; moment < 8; moment++) {
		const Light overdue{.shots = 1, .until = clock.time + 1ms};
		guardState.declare(overdue, clock.time);
		raise(overdue, clock.time);
		run(1ms);
		clock.time += 5ms;

		bool replaced = false;
		meanwhile = [&, readings = 0]() mutable {
			if (readings++ != moment)
				return;
			const Light next{.shots = 1, .until = clock.time + 1s};
			high = false;
			guardState.markDark(clock.time);
			guardState.declare(next, clock.time);
			raise(next, clock.time);
			replaced = high;
		};
		run(1ms);
		meanwhile = [] {};
		EXPECT_EQ(high, replaced) << moment;

		high = false;
		guardState.takeCut();
		guardState.markDark(clock.time);
	}
}

} // namespace ledpulse::test
