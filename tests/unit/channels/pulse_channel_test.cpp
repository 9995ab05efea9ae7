// SPDX-License-Identifier: MIT
#include "rig.h"

namespace ledpulse::test {

namespace {

struct Datasheet {
	const char *name;
	std::string keys;
	/// By brightness.
	std::vector<int64_t> microamps;
	Duration off;
	/// Stalls to inject, such as one that just violates a window, one just short of a shutdown, and
	/// one that is typical of a busy machine.
	std::vector<Duration> stalls;
};

void PrintTo(const Datasheet &sheet, std::ostream *stream) // NOLINT(readability-identifier-naming)
{
	*stream << sheet.name;
}

std::vector<int64_t> evenSteps(int64_t count)
{
	std::vector<int64_t> steps;
	for (int64_t step = 0; step <= count; step++)
		steps.push_back(20000 * step / count);
	return steps;
}

std::string onEnableLine(const char *chip)
{
	return fmt::format(R"("chip": "{}", "lines": {{ "en": "A" }})", chip);
}

class EveryChip : public testing::TestWithParam<Datasheet>
{
protected:
	void forEveryPair(const std::function<void(unsigned, unsigned)> &check) const
	{
		for (unsigned from = 0; from < sheet.microamps.size() && !HasFailure(); from++) {
			for (unsigned to = 0; to < sheet.microamps.size(); to++)
				check(from, to);
		}
	}

	/// Returns whether the change reached write number \a write.
	bool changeWithDisturbance(unsigned from, unsigned to, unsigned write, Disturbance disturb)
	{
		rig.onlyStalls = true;
		rig.disturb = nullptr;
		rig.set(from);
		rig.changes.clear();

		unsigned writes = 0;
		rig.disturb = [&](size_t, size_t) { return writes++ == write ? disturb : Disturbance{}; };
		const Answer answer = rig.set(to);

		// A single stall must not fail the request, and a failed write must turn the LED off.
		const bool failed = disturb.error && writes > write;
		if (answer.ok() == failed || rig.microamps() != (failed ? 0 : sheet.microamps[to]))
			ADD_FAILURE() << from << " to " << to << ", write " << write << ": " << rig.microamps()
			              << " uA, " << answer.message;
		rig.disturb = nullptr;
		return writes > write;
	}

	const Datasheet &sheet = GetParam();
	Rig rig{{sheet.keys}};
};

} // namespace

INSTANTIATE_TEST_SUITE_P(
    PulseChannel, EveryChip,
    testing::Values(
        Datasheet{"stld20cp1",
                  stld20cp1,
                  {0, 1000, 2000, 4000, 6000, 8000, 10000, 12000, 14000, 16000, 18000, 20000},
                  500us,
                  {100us, 250us, 490us, 10ms}},
        Datasheet{"zled7022",
                  zled7022,
                  {0, 1800, 2400, 3000, 3600, 4200, 5000, 6000, 7000, 8600, 10000, 12000, 14000,
                   17000, 20000},
                  500us,
                  {40us, 75us, 490us, 10ms}},
        Datasheet{"g5920", g5920, evenSteps(32), 200us, {25us, 190us, 10ms}},
        Datasheet{"g5921", onEnableLine("g5921"), evenSteps(32), 200us, {80us}},
        Datasheet{"ktd253", onEnableLine("ktd253"), evenSteps(32), 3ms, {100us}},
        Datasheet{"lt3593", onEnableLine("lt3593"), evenSteps(32), 1ms, {128us}},
        Datasheet{"aw9364", onEnableLine("aw9364"), evenSteps(16), 2500us, {500us, 10ms}}),
    testing::PrintToStringParamName());

TEST_P(EveryChip, GoesFromEveryLevelToEveryOtherWithinItsWindows)
{
	forEveryPair([&](unsigned from, unsigned to) {
		ASSERT_TRUE(rig.set(from).ok());
		rig.changes.clear();
		ASSERT_TRUE(rig.set(to).ok());
		EXPECT_EQ(rig.microamps(), sheet.microamps[to]) << from << " to " << to;

		// Only a chip that has no burst for its full current may be shut down on the way there.
		const bool mustWake = !rig.led().config().circuit.chip->counting.accumulates &&
		                      sheet.keys != zled7022 && to == sheet.microamps.size() - 1;
		for (size_t i = 1; i < rig.changes.size() && !mustWake; i++)
			EXPECT_LT(rig.changes[i].time - rig.changes[i - 1].time, sheet.off);
		EXPECT_EQ(rig.changes.empty(), from == to);
	});
	EXPECT_EQ(rig.chip().violations(), 0);
}

TEST_P(EveryChip, EndsAtTheRightLevelAfterAStallBeforeOrAfterAnyWrite)
{
	forEveryPair([&](unsigned from, unsigned to) {
		for (const Duration stall : sheet.stalls) {
			for (unsigned write = 0; changeWithDisturbance(from, to, write, {.before = stall});
			     write++)
				changeWithDisturbance(from, to, write, {.after = stall});
		}
	});
	EXPECT_GT(rig.chip().violations(), 0) << "the stalls broke nothing";
}

TEST_P(EveryChip, ReportsAnyWriteThatFailsAndGoesDark)
{
	for (unsigned to = 0; to < sheet.microamps.size(); to++) {
		for (unsigned write = 0; changeWithDisturbance(3, to, write, {.error = EIO}); write++) {
		}
	}
}

TEST_P(EveryChip, GivesUpAfterAbout100MsOnALineThatIsTooSlow)
{
	rig.writeTime = 600us;
	const Time start = rig.now();
	const Answer answer = rig.set(2);

	EXPECT_EQ(answer.reason, Reason::Timing);
	EXPECT_THAT(answer.message,
	            AllOf(HasSubstr("too slow: a write takes 600"), HasSubstr("allows")));
	EXPECT_NEAR(us(rig.now() - start), 108'000, 8'000);
	EXPECT_EQ(rig.microamps(), 0);
	EXPECT_TRUE(rig.led().fault());

	rig.writeTime = 1us;
	EXPECT_TRUE(rig.ask([&](const auto &done) { rig.led().resync(done); }).ok());
	EXPECT_EQ(rig.microamps(), sheet.microamps[2]);
	EXPECT_FALSE(rig.led().fault());
}

TEST(PulseChannel, ResendsToAChipWhoseCountRestartsWithoutABlink)
{
	Rig rig({zled7022});
	rig.set(10);
	rig.changes.clear();

	unsigned writes = 0;
	rig.disturb = [&](size_t, size_t) { return Disturbance{.after = writes++ == 3 ? 10ms : 0ms}; };
	rig.set(2);

	EXPECT_EQ(rig.microamps(), 2400);
	for (size_t i = 0; i < rig.changes.size(); i += 2)
		EXPECT_LT(rig.changes[i + 1].time - rig.changes[i].time, 75us);
}

TEST(PulseChannel, TriesAgainAfterOneStallThatUsesUpAllTheTime)
{
	Rig rig({g5920});
	unsigned writes = 0;
	rig.disturb = [&](size_t, size_t) { return Disturbance{.after = writes++ < 4 ? 200ms : 0ms}; };

	rig.set(4);
	rig.run(1s);
	EXPECT_FALSE(rig.led().fault());
	EXPECT_EQ(rig.microamps(), 2500);
}

TEST(PulseChannel, KeepsTheBoardsMarginInsideEveryPhase)
{
	Rig rig({g5920}, R"("realtime": { "margin_ns": 4000 },)");
	rig.changes.clear();
	rig.set(1);
	ASSERT_EQ(rig.changes.size(), 63);
	for (size_t i = 1; i < rig.changes.size(); i++)
		EXPECT_GE(rig.changes[i].time - rig.changes[i - 1].time, 9us);

	// The phases now last 27 us, which the chip would take, but which leaves no margin.
	rig.disturb = [](size_t, size_t) { return Disturbance{.before = 17us}; };
	EXPECT_EQ(rig.set(2).reason, Reason::Timing);
}

TEST(PulseChannel, HonoursAnOverriddenAssumptionAboutTheWakingEdge)
{
	Rig rig({zled7022}, R"("chips": { "zled7022": { "wake_is_pulse": false } },)");
	rig.changes.clear();
	rig.set(14);

	EXPECT_EQ(rig.changes.size(), 3);
	EXPECT_EQ(rig.microamps(), 20000);
}

TEST(PulseChannel, ResendsAfterAHighThatOnlyTheNextWriteMadeTooLong)
{
	// The high is within its window when the write of the low begins, and past it when that lands.
	Rig rig({g5920}, R"("chips": { "g5920": { "low_max_us": 39, "high_max_us": 20 } },)");
	rig.set(16);
	rig.disturb = [writes = 0](size_t, size_t) mutable {
		return Disturbance{.before = writes++ == 2 ? 24us : 0us};
	};
	EXPECT_TRUE(rig.set(24).ok());
	EXPECT_GT(rig.chip().violations(), 0);
	EXPECT_EQ(rig.microamps(), 15000);
}

TEST(PulseChannel, SendsNoPulseAfterAHighThatIsTooLongAlready)
{
	Rig rig({g5920}, R"("chips": { "g5920": { "low_max_us": 39, "high_max_us": 20 } },)");
	rig.set(16);
	rig.changes.clear();
	rig.disturb = [writes = 0](size_t, size_t) mutable {
		return Disturbance{.after = writes++ == 3 ? 24us : 0us};
	};
	EXPECT_TRUE(rig.set(24).ok());
	// Two pulses before the stall, and then the whole train of eight.
	EXPECT_EQ(rig.highs().size(), 2 + 8);
}

TEST(PulseChannel, KeepsTrueWidthsWhileNtpSlewsTheClock)
{
	for (const double pace : {0.9, 1.1}) {
		Past past;
		past.clock.pace = pace;
		Rig rig({g5920, zled7022, stld20cp1}, "", past);
		for (const auto &[led, level, microamps] :
		     {std::tuple(0U, 1U, 625), {0, 32, 20000}, {1, 5, 4200}, {1, 0, 0}, {2, 3, 4000}}) {
			EXPECT_TRUE(rig.set(level, led).ok());
			EXPECT_EQ(rig.microamps(led), microamps);
			EXPECT_EQ(rig.chip(led).violations(), 0);
		}
	}
}

} // namespace ledpulse::test
