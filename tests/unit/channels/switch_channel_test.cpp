// SPDX-License-Identifier: MIT
#include <random>

#include "rig.h"

namespace ledpulse::test {

namespace {

constexpr const char *line1 = R"("A")";
constexpr const char *line2 = R"("B")";
constexpr const char *channel1 = R"({ "pwm": "one.pwm" })";
constexpr const char *channel2 = R"({ "pwm": "two.pwm" })";
constexpr const char *g5920OnChannel =
    R"("chip": "g5920", "dimming": "pwm", "lines": { "en": { "pwm": "one.pwm" } })";
constexpr const char *analogKeys =
    R"("chip": "stld20cp1", "dimming": "analog", "r_led_ohms": 24.5, "r1_ohms": 10000,
	"r2_ohms": 50000, "lines": { "dm": "A", "fb": { "pwm": "one.pwm" } })";

std::string twoPins(const char *dimming, const char *dm1, const char *dm2)
{
	return fmt::format(
	    R"("chip": "stld20cp1", "r_led_ohms": 24.5, "dimming": "{}", "lines": {{ "dm1": {}, "dm2": {} }})",
	    dimming, dm1, dm2);
}

const std::vector<uint32_t> &levelsOf(Rig &rig)
{
	return rig.led().config().scale.microamps;
}

unsigned levelFor(Rig &rig, uint32_t microamps)
{
	return static_cast<unsigned>(std::ranges::find(levelsOf(rig), microamps) -
	                             levelsOf(rig).begin());
}

double valueOf(const Rig &rig, size_t pin)
{
	double value = 0;
	for (const PinChange &change : rig.changes)
		value = change.pin == pin ? change.value : value;
	return value;
}

} // namespace

TEST(StaticDimming, NeverPassesThroughABrighterStateOrADimmingPulse)
{
	const std::array<int64_t, 4> table{0, 1000, 12000, 20000};
	Rig rig({twoPins("static", line1, line2)});
	double brightest = 0;
	rig.chip().onBurst = [&](const sim::Burst &burst) {
		brightest = std::max(brightest, burst.current.value_or(1e9));
	};

	for (unsigned walk = 0; walk < 4 * 4 * 4; walk++) {
		rig.set(walk / 16);
		const unsigned from = walk / 4 % 4;
		const unsigned to = walk % 4;
		rig.set(from);
		brightest = 0;
		rig.set(to);

		EXPECT_EQ(rig.microamps(), table[to]);
		EXPECT_LE(std::llround(brightest), std::max(table[from], table[to]));
	}
	EXPECT_EQ(rig.chip().violations(), 0);
}

TEST(PwmDimming, UsesAllFourRangesOfTheDatasheet)
{
	Rig rig({twoPins("pwm", channel1, channel2)});
	for (const auto &[microamps, dm1, dm2] :
	     {std::tuple(500U, 0.0, 0.5), {6000, 0.5, 0}, {12200, 56.0 / 95, 1}, {16000, 1, 0.5}}) {
		rig.set(levelFor(rig, microamps));
		EXPECT_NEAR(valueOf(rig, 0), dm1, 1e-4);
		EXPECT_NEAR(valueOf(rig, 1), dm2, 1e-4);
	}
}

TEST(PwmDimming, CoversWhatTheCircuitReaches)
{
	// The least duty cycle of 5 % gives 0.25 % of the full current on DM2, and 3 % on DM1.
	for (const auto &[dm1, dm2, dimmest, count] : {std::tuple(channel1, channel2, 50U, 400U),
	                                               {channel1, line2, 600, 389},
	                                               {line1, channel2, 50, 174}}) {
		Rig rig({twoPins("pwm", dm1, dm2)});
		EXPECT_EQ(levelsOf(rig)[1], dimmest);
		EXPECT_EQ(levelsOf(rig).back(), 20000);
		EXPECT_EQ(rig.led().maxBrightness(), count);
	}
}

TEST(FineDimming, ShowsEveryLevelAsItsMeanCurrentAndBreaksNoRule)
{
	for (const std::string &keys :
	     Names{twoPins("pwm", channel1, channel2), twoPins("pwm", channel1, line2),
	           twoPins("pwm", line1, channel2), twoPins("pwm", line1, line2),
	           with(g5920, R"("dimming": "pwm")"), g5920OnChannel, analogKeys}) {
		SCOPED_TRACE(keys);
		Rig rig({keys});
		std::vector<unsigned> levels(levelsOf(rig).size());
		std::iota(levels.begin(), levels.end(), 0);
		std::ranges::shuffle(levels, std::mt19937(1));

		for (const unsigned level : levels) {
			ASSERT_TRUE(rig.set(level).ok());
			if (rig.led().config().circuit.usesSoftwarePwm())
				rig.run(50ms);
			ASSERT_NEAR(static_cast<double>(rig.microamps()), levelsOf(rig)[level], 10) << level;
		}
		EXPECT_EQ(rig.chip().violations(), 0);
	}
}

TEST(SoftwarePwm, MakesNoDimmingPulseHoweverLateItRuns)
{
	for (const std::string &keys :
	     Names{twoPins("pwm", line1, line2), with(g5920, R"("dimming": "pwm")")}) {
		Rig rig({keys});
		std::mt19937 random(2);
		const auto stall = [&] {
			return random() % 4 ? 0us : 1us * static_cast<int>(random() % 7000);
		};
		rig.disturb = [&](size_t, size_t) { return Disturbance{stall(), stall()}; };

		const unsigned top = rig.led().maxBrightness();
		for (int i = 0; i < 5000; i++) {
			const std::array<size_t, 4> choices{0, top, top - 1, random() % top};
			rig.led().setBrightness(static_cast<unsigned>(choices[random() % 4]));
			rig.run(1us * static_cast<int>(random() % 9000));
		}
		EXPECT_EQ(rig.chip().violations(), 0);
		EXPECT_GT(rig.led().statistics().missedDeadlines, 0);
	}
}

TEST(SoftwarePwm, RunsAt200HertzAndNotAtAllAtFullBrightness)
{
	Rig rig({with(g5920, R"("dimming": "pwm")")});
	rig.set(levelFor(rig, 5000));
	rig.run(999ms);
	EXPECT_EQ(rig.highs().size(), 200);
	EXPECT_EQ(rig.led().statistics().missedDeadlines, 0);

	rig.set(rig.led().maxBrightness());
	EXPECT_EQ(rig.controller().realtimeScheduler().pass(), never);
}

TEST(SoftwarePwm, HasItsDutyOnASlowLineOrIsOffWithAFault)
{
	Rig rig({with(g5920, R"("dimming": "pwm")")});
	rig.writeTime = 300us;
	rig.set(1);
	rig.run(50ms);
	EXPECT_EQ(rig.microamps(), 0);
	EXPECT_THAT(rig.set(1).message, HasSubstr("too slow: a write takes 300"));

	for (const uint32_t microamps : {1500U, 10000U, 17000U}) {
		EXPECT_TRUE(rig.set(levelFor(rig, microamps)).ok());
		rig.run(100ms);
		EXPECT_NEAR(static_cast<double>(rig.microamps()), microamps, microamps / 100.0);
	}
}

TEST(SoftwarePwm, HasAFaultWhileLatenessKeepsItOffItsDutyButNotForOneStall)
{
	Rig rig({with(g5920, R"("dimming": "pwm")")});
	bool faulted = false;
	rig.led().observe([&] { faulted |= rig.led().fault().has_value(); });
	rig.set(1);
	rig.run(10us);
	rig.clock.time += 30ms;
	rig.run(1s);
	EXPECT_FALSE(faulted);

	rig.disturb = [writes = 0](size_t, size_t) mutable {
		return Disturbance{.before = writes++ % 3 ? 0ms : 2ms};
	};
	rig.run(500ms);
	EXPECT_THAT(rig.led().fault(), testing::Optional(testing::Property(
	                                   &led::RequestError::what, HasSubstr("keep coming late"))));

	rig.disturb = nullptr;
	rig.run(300ms);
	EXPECT_FALSE(rig.led().fault());
	EXPECT_NEAR(static_cast<double>(rig.microamps()), 200, 2);
}

TEST(HardwarePwm, ShutsAG5920DownOnTheWayToASteadyHigh)
{
	Rig rig({g5920OnChannel});
	rig.set(100);
	rig.changes.clear();
	rig.set(rig.led().maxBrightness());

	ASSERT_EQ(rig.changes.size(), 2);
	EXPECT_EQ(rig.changes[0].value, 0);
	EXPECT_GE(rig.changes[1].time - rig.changes[0].time, 1200us);
}

TEST(AnalogDimming, SetsTheVoltageBeforeItEnablesTheChip)
{
	Rig rig({analogKeys});
	rig.changes.clear();
	rig.set(levelFor(rig, 10000));

	// Half the current: 0.49 V + 0.245 V x R2 / R1, out of 3.3 V.
	ASSERT_EQ(rig.changes.size(), 2);
	EXPECT_EQ(rig.changes[0].pin, 1);
	EXPECT_NEAR(rig.changes[0].value, 1.715 / 3.3, 1e-4);
	EXPECT_GE(rig.changes[1].time - rig.changes[0].time, 10ms);
}

TEST(OnOff, FollowsTheLevelAndRecoversFromAFailedWrite)
{
	Rig rig({R"("chip": "gpio", "lines": { "en": "A" })"});
	rig.disturb = failEveryWrite;
	EXPECT_EQ(rig.set(1).reason, Reason::Hardware);

	rig.disturb = nullptr;
	EXPECT_TRUE(rig.set(1).ok());
	EXPECT_EQ(valueOf(rig, 0), 1);
	EXPECT_TRUE(rig.set(0).ok());
	EXPECT_EQ(valueOf(rig, 0), 0);
}

} // namespace ledpulse::test
