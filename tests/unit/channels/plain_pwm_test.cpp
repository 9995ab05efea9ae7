// SPDX-License-Identifier: MIT

// The expected duty cycles follow from the arithmetic in the kernel's leds-pwm.c and pwm_bl.c.

#include "rig.h"

namespace ledpulse::test {

namespace {

constexpr const char *onChannel = R"("chip": "pwm", "lines": { "pwm": { "pwm": "one.pwm" } })";
constexpr const char *onLine = R"("chip": "pwm", "lines": { "pwm": "A" })";

std::string withEnable(const char *pwm)
{
	return fmt::format(R"("chip": "pwm", "lines": {{ "pwm": {}, "enable": "EN" }},
	                      "post_pwm_on_delay_ms": 200, "pwm_off_delay_ms": 150)",
	                   pwm);
}

std::vector<int64_t> dutyCycles(const std::string &keys)
{
	const board::Board board = parseBoard(boardText({with(onChannel, keys)}));
	std::vector<int64_t> all;
	for (const chips::Setting &setting : board.leds[0].scale.settings)
		all.push_back(setting[0].count());
	return all;
}

/// The mean duty cycle over the complete cycles that the line has had.
double meanDuty(const Rig &rig)
{
	const std::vector<Span> highs = rig.highs();
	Duration sum{};
	for (size_t index = 0; index + 1 < highs.size(); index++)
		sum += highs[index].length();
	return ratio(sum, highs.back().start - highs.front().start);
}

} // namespace

TEST(PlainPwm, RoundsDownAsLedsPwmDoes)
{
	const auto usual = dutyCycles(R"("pwm_frequency_hz": 100)");
	ASSERT_EQ(usual.size(), 256);
	EXPECT_THAT((std::array{usual[1], usual[128], usual[254], usual[255]}),
	            ElementsAre(39215, 5019607, 9960784, 10000000));
	EXPECT_THAT(dutyCycles(R"("pwm_frequency_hz": 333333.33, "max_brightness": 7)"),
	            ElementsAre(0, 428, 857, 1285, 1714, 2142, 2571, 3000));
}

TEST(PlainPwm, ScalesATableToItsLargestEntryAsPwmBacklightDoes)
{
	const auto table = [](const char *keys) {
		return dutyCycles(with(R"("pwm_frequency_hz": 200)", keys));
	};
	EXPECT_THAT(table(R"("brightness_levels": [0, 4, 8, 16, 32, 64, 128, 255])"),
	            ElementsAre(0, 78431, 156862, 313725, 627450, 1254901, 2509803, 5000000));
	EXPECT_THAT(table(R"("brightness_levels": [10, 20, 40])"), ElementsAre(0, 2500000, 5000000));
	EXPECT_THAT(table(R"("brightness_levels": [0, 4294967294, 4294967295])"),
	            ElementsAre(0, 4999999, 5000000));

	// 0 2 5 7 10, and 10 8 5 3 0: a step is rounded towards the entry that it starts from.
	EXPECT_THAT(table(R"("brightness_levels": [0, 10], "num_interpolated_steps": 4)"),
	            ElementsAre(0, 1000000, 2500000, 3500000, 5000000));
	EXPECT_THAT(table(R"("brightness_levels": [10, 0], "num_interpolated_steps": 4)"),
	            ElementsAre(0, 4000000, 2500000, 1500000, 0));

	const auto fine = table(
	    R"("brightness_levels": [0, 2048, 4096, 8192, 16384, 65535], "num_interpolated_steps": 2048)");
	ASSERT_EQ(fine.size(), 10241);
	EXPECT_THAT((std::array{fine[1], fine[4097], fine[10239], fine[10240]}),
	            ElementsAre(76, 312657, 4998168, 5000000));
}

TEST(PlainPwm, FollowsCie1931AndLightsItsFirstLevel)
{
	// L* of 8, 50 and 76 are 0.8856 %, 18.42 % and 49.89 % of white.
	const auto cie =
	    dutyCycles(R"("curve": "cie1931", "max_brightness": 100, "pwm_frequency_hz": 100000)");
	EXPECT_THAT((std::array{cie[8], cie[50], cie[76], cie[100]}),
	            ElementsAre(89, 1842, 4989, 10000));
	EXPECT_EQ(dutyCycles(R"("curve": "cie1931", "max_brightness": 65535)")[1], 1);
}

TEST(PlainPwm, EnablesAfterThePwmHasStartedAndDisablesBeforeItEnds)
{
	for (const auto &[pwm, level] :
	     {std::pair(R"({ "pwm": "one.pwm" })", 100U), {R"("A")", 100}, {R"("A")", 255}}) {
		SCOPED_TRACE(fmt::format("{} at {}", pwm, level));
		Rig rig({withEnable(pwm)});
		rig.run(200ms);
		rig.changes.clear();
		ASSERT_TRUE(rig.set(level).ok());
		rig.run(100ms);
		ASSERT_TRUE(rig.set(0).ok());

		const std::vector<Span> enabled = rig.highsOfPin(0, 0);
		ASSERT_EQ(enabled.size(), 1);
		EXPECT_GE(enabled[0].start - rig.changes.front().time, 200ms);
		EXPECT_GE(rig.changes.back().time - enabled[0].end, 150ms);
		EXPECT_EQ(rig.changes.back().value, 0);
		EXPECT_EQ(rig.led().statistics().guardCuts, 0);
	}
}

TEST(PlainPwm, ChangesBetweenLitLevelsWithOneWrite)
{
	Rig rig({withEnable(R"({ "pwm": "one.pwm" })")});
	rig.set(100);
	for (const unsigned level : {255U, 1U}) {
		rig.changes.clear();
		const Time start = rig.now();
		rig.set(level);
		EXPECT_EQ(rig.changes.size(), 1);
		EXPECT_LT(rig.now() - start, 1ms);
	}
}

TEST(PlainPwm, HasEveryLevelInSoftwareThoughTheThreadWakesLate)
{
	for (const unsigned level : {1U, 2U, 3U, 128U, 254U}) {
		Rig rig({onLine});
		rig.wakeTime = 40us;
		ASSERT_TRUE(rig.set(level).ok());
		rig.run(100ms);
		rig.changes.clear();
		rig.run(1s);
		EXPECT_NEAR(meanDuty(rig) * 255, level, 0.05);
		EXPECT_FALSE(rig.led().fault());
	}
}

TEST(PlainPwm, MakesAHighThatIsBrieferThanAWriteLessOften)
{
	Rig rig({with(onLine, R"("curve": "cie1931")")});
	rig.writeTime = 3us;
	for (int writes = 0; writes < 4; writes++)
		rig.set(writes % 2 ? 0 : 255);

	ASSERT_TRUE(rig.set(1).ok());
	rig.run(100ms);
	rig.changes.clear();
	rig.run(1s);
	EXPECT_NEAR(meanDuty(rig), 100.0 / 255 / 903.3, 1e-5);
	EXPECT_GE(rig.highs().size(), 60);
}

TEST(PlainPwm, FadesThroughATableThatFallsOrIsFlat)
{
	for (const char *table : {"[100, 0]", "[0, 0, 100]"}) {
		Rig rig({with(
		    onChannel,
		    fmt::format(R"("brightness_levels": {}, "num_interpolated_steps": 100)", table))});
		rig.led().fade(100, 1s);
		rig.run(500ms);
		EXPECT_NEAR(rig.led().brightness(), 50, 2);
		rig.run(510ms);
		EXPECT_EQ(rig.led().brightness(), 100);
	}
}

} // namespace ledpulse::test
