// SPDX-License-Identifier: MIT

// Expected values are from Linux 6.1: Documentation/leds/ and drivers/leds/trigger/.

#include "rig.h"

namespace ledpulse::test {

namespace {

class Triggers : public testing::Test
{
protected:
	void start(const std::string &name, const board::TriggerParameters &parameters = {})
	{
		origin = rig.now();
		rig.led().setTrigger(name, parameters);
	}

	/// The chip's level at each of those milliseconds after the start.
	std::vector<int64_t> levelsAt(const std::vector<int> &times)
	{
		std::vector<int64_t> levels;
		for (const int time : times) {
			rig.runUntil(origin + 1ms * time);
			levels.push_back(rig.microamps() / 625);
		}
		return levels;
	}

	Rig rig{{g5920}};
	Time origin;
};

} // namespace

TEST_F(Triggers, DefaultOnGoesToTheMaximumAndNoneLeavesTheLedDark)
{
	start("default-on");
	EXPECT_THAT(levelsAt({1}), ElementsAre(32));
	start("none");
	EXPECT_THAT(levelsAt({1}), ElementsAre(0));

	rig.set(5);
	start("none");
	EXPECT_THAT(levelsAt({1}), ElementsAre(5));
}

TEST_F(Triggers, TimerBlinksAtOneHertzAtTheLevelThatWasSet)
{
	rig.set(9);
	start("timer");
	EXPECT_THAT(levelsAt({1, 499, 501, 999, 1001}), ElementsAre(9, 9, 0, 0, 9));
}

TEST_F(Triggers, TimerDoesNotDriftThoughEveryWriteIsLate)
{
	start("timer", {{"delay_on", "30"}, {"delay_off", "70"}});
	rig.disturb = [](size_t, size_t) { return Disturbance{.after = 3ms}; };
	rig.run(100s - 1ms);

	ASSERT_EQ(rig.highs().size(), 1000);
	EXPECT_NEAR(us(rig.highs().back().start - origin), 99'900'000, 10);
}

TEST_F(Triggers, TimerWithOneDelayOfZeroIsSteady)
{
	start("timer", {{"delay_on", "0"}, {"delay_off", "100"}});
	EXPECT_THAT(levelsAt({1, 150}), ElementsAre(0, 0));
	start("timer", {{"delay_on", "100"}, {"delay_off", "0"}});
	EXPECT_THAT(levelsAt({1, 150}), ElementsAre(32, 32));
}

TEST_F(Triggers, ABrightnessChangesTheBlinksAndZeroEndsThem)
{
	start("timer");
	rig.runUntil(origin + 600ms);
	rig.set(4);
	EXPECT_THAT(levelsAt({700, 1100}), ElementsAre(0, 4));

	rig.set(0);
	EXPECT_THAT(levelsAt({1200, 2100}), ElementsAre(0, 0));
	EXPECT_EQ(rig.led().trigger(), "none");
}

TEST_F(Triggers, OneshotIgnoresAShotUntilBothDelaysHavePassed)
{
	start("oneshot", {{"delay_on", "20"}, {"delay_off", "50"}});
	EXPECT_THAT(levelsAt({10}), ElementsAre(0));
	start("oneshot", {{"shot", "1"}});
	EXPECT_THAT(levelsAt({1, 19, 21, 60}), ElementsAre(32, 32, 0, 0));

	rig.led().setTrigger("oneshot", {{"shot", "1"}});
	EXPECT_THAT(levelsAt({65, 75}), ElementsAre(0, 0));
	start("oneshot", {{"shot", "1"}});
	EXPECT_THAT(levelsAt({1, 21}), ElementsAre(32, 0));
}

TEST_F(Triggers, OneshotInvertedRestsLit)
{
	start("oneshot", {{"invert", "1"}});
	EXPECT_THAT(levelsAt({1}), ElementsAre(32));
	start("oneshot", {{"shot", "1"}, {"delay_off", "40"}});
	EXPECT_THAT(levelsAt({1, 39, 41, 500}), ElementsAre(0, 0, 32, 32));
}

TEST_F(Triggers, TransientHoldsItsStateOnceAndThenTheOpposite)
{
	start("transient", {{"state", "1"}, {"duration", "100"}, {"activate", "1"}});
	EXPECT_THAT(levelsAt({1, 50}), ElementsAre(32, 32));
	rig.led().setTrigger("transient", {{"activate", "1"}});
	EXPECT_THAT(levelsAt({99, 101}), ElementsAre(32, 0));

	start("transient", {{"state", "0"}, {"activate", "1"}});
	EXPECT_THAT(levelsAt({50}), ElementsAre(0));
	start("transient", {{"activate", "0"}});
	EXPECT_THAT(levelsAt({1}), ElementsAre(32));
}

TEST_F(Triggers, HeartbeatGivesTwoBeatsAQuarterOfAPeriodApart)
{
	start("heartbeat");
	rig.run(3s);

	// The period depends on the machine's load.
	const auto beats = rig.highs();
	const Duration period = beats.at(2).start - beats[0].start;
	EXPECT_GT(period, 300ms);
	EXPECT_LT(period, 1261ms);
	EXPECT_NEAR(us(beats[1].start - beats[0].start), us(period / 4), 10);
	EXPECT_NEAR(us(beats[0].length()), 70'000, 10);
	EXPECT_NEAR(us(beats[1].length()), 70'000, 10);

	start("heartbeat", {{"invert", "1"}});
	EXPECT_THAT(levelsAt({1, 69, 72}), ElementsAre(0, 0, 32));
}

TEST_F(Triggers, PatternRampsInStepsOf50Ms)
{
	start("pattern", {{"pattern", "0 1000 20 2000"}});
	EXPECT_THAT(levelsAt({49, 51, 501, 1001, 2001, 3001, 3501}),
	            ElementsAre(0, 1, 10, 20, 10, 0, 10));
}

TEST_F(Triggers, PatternStepsWherePairsTakeNoTimeAndStopsAfterItsRepeats)
{
	start("pattern", {{"pattern", "3 100 3 0 20 200 20 0"}, {"repeat", "2"}});
	EXPECT_THAT(levelsAt({1, 99, 101, 299, 301, 401, 601, 5000}),
	            ElementsAre(3, 3, 20, 20, 3, 20, 20, 20));
	EXPECT_FALSE(rig.led().animating());
}

TEST_F(Triggers, ABadRequestLeavesTheRunningTriggerAlone)
{
	start("timer");
	const std::vector<std::tuple<std::string, board::TriggerParameters, std::string>> requests{
	    {"hartbeat", {}, R"(did you mean "heartbeat")"},
	    {"none", {{"invert", "1"}}, "unknown parameter"},
	    {"timer", {{"delay_on", "1.5"}}, "whole number"},
	    {"timer", {{"delay_on", "99999999999999999999"}}, "whole number"},
	    {"transient", {{"state", "2"}}, "from 0 to 1"},
	    {"pattern", {{"pattern", "1 100"}}, "two or more pairs"},
	    {"pattern", {{"pattern", "1 100 2"}}, "two or more pairs"},
	    {"pattern", {{"pattern", "33 100 0 100"}}, "maximum of 32"},
	    {"pattern", {{"pattern", "1 0 2 0"}}, "takes no time"},
	    {"pattern", {{"pattern", "1 -5 2 5"}}, R"("-5")"},
	    {"pattern", {{"pattern", "1 5 2 5"}, {"repeat", "0"}}, "repeat is 0"},
	};
	for (const auto &request : requests)
		EXPECT_THAT(errorOf([&] { rig.led().setTrigger(get<0>(request), get<1>(request)); }),
		            HasSubstr(get<2>(request)));

	EXPECT_THAT(levelsAt({499, 501, 1001}), ElementsAre(32, 0, 32));
}

TEST(DefaultTrigger, BlinksAtTheDefaultBrightness)
{
	Rig rig({with(
	    g5920,
	    R"("default_brightness": 8, "default_trigger": "timer", "default_trigger_parameters": { "delay_on": 50 })")});
	EXPECT_EQ(rig.microamps(), 5000);
	rig.run(40ms);
	EXPECT_EQ(rig.microamps(), 0);
}

} // namespace ledpulse::test
