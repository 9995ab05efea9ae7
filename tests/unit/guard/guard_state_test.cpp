// The test plays the real-time thread by hand, to reach orders of events that no write can force.

#include "guard/guard_state.h"

#include <gtest/gtest.h>

#include "fake_clock.h"
#include "guard/line_watchdog.h"

namespace ledpulse::test {

namespace {

using guard::Light;

class Lifeline : public testing::Test, private Clock
{
protected:
	void raise(const Light &light, Time reading)
	{
		if (!lifeline.beginRaise(light, reading))
			return;
		high = true;
		lifeline.endRaise();
	}

	void want(const Light &light)
	{
		if (lifeline.want(light))
			lifeline.alert();
	}

	/// Like the real one, the sentry looks only when it is rung or due.
	void run(Duration length)
	{
		for (const Time end = clock.time + length; clock.time < end; clock.time += 100us) {
			if (sentry_.bell().clear() || due_ <= clock.time) {
				sentry_.act([](size_t /*led*/) {});
				due_ = sentry_.due();
			}
		}
	}

	FakeClock clock;
	const Time start = clock.time;
	bool high = false;
	/// Runs each time that the sentry reads the clock.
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

	guard::Sentry sentry_{*this, {{.darken = [this] { return lower(); }}}};
	Time due_ = never;

protected:
	guard::Lifeline &lifeline = sentry_.lifeline(0);
};

} // namespace

TEST_F(Lifeline, EndsAShotWhoseThreadStalledPastTheDeadlineJustAfterReadingTheClock)
{
	const Light shot{.shots = 1, .until = start + 10ms};
	want(shot);
	lifeline.announce(shot, start);
	run(20ms);
	raise(shot, start);
	run(1ms);
	EXPECT_FALSE(high);
}

TEST_F(Lifeline, KeepsADeadlineUntilALaterOneIsConfirmed)
{
	const Light shot{.shots = 1, .until = start + 10ms};
	want(shot);
	lifeline.announce(shot, start);
	raise(shot, start);
	lifeline.announce({.shots = 1, .until = start + 50ms}, start);

	run(11ms);
	EXPECT_TRUE(high);
	run(2ms);
	EXPECT_FALSE(high);
}

TEST_F(Lifeline, KeepsATimeOutThatCameBeforeTheTorchWasLitWithoutOne)
{
	want({.torch = 1});
	want({.torch = 1, .until = start + 10ms});
	run(1ms);
	lifeline.confirm({.torch = 1}, clock.time);
	raise({.torch = 1}, clock.time);

	run(10ms);
	EXPECT_TRUE(high);
	run(2ms);
	EXPECT_FALSE(high);
}

TEST_F(Lifeline, RefusesATorchWhoseTimeRanOutOnTheWayToItsWrite)
{
	const Light limited{.torch = 1, .until = start + 10ms};
	want(limited);
	raise(limited, start + 10ms);
	EXPECT_FALSE(high);

	// The real-time thread has yet to hear of the time-out.
	raise({.torch = 1}, start + 10ms);
	EXPECT_FALSE(high);

	raise(limited, start + 9ms);
	EXPECT_TRUE(high);
}

TEST_F(Lifeline, SparesALightThatReplacesAnOverdueOneAtTheLastMoment)
{
	want({.shots = 1});
	for (int moment = 0; moment < 8; moment++) {
		const Light overdue{.shots = 1, .until = clock.time + 1ms};
		lifeline.announce(overdue, clock.time);
		raise(overdue, clock.time);
		run(1ms);
		clock.time += 5ms;

		bool replaced = false;
		meanwhile = [&, readings = 0]() mutable {
			if (readings++ != moment)
				return;
			const Light next{.shots = 1, .until = clock.time + 1s};
			high = false;
			lifeline.release(clock.time);
			lifeline.announce(next, clock.time);
			raise(next, clock.time);
			replaced = high;
		};
		run(1ms);
		meanwhile = [] {};
		EXPECT_EQ(high, replaced) << moment;

		high = false;
		lifeline.takeCut();
		lifeline.release(clock.time);
	}
}

} // namespace ledpulse::test
