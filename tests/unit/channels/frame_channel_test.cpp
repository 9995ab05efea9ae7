// SPDX-License-Identifier: MIT
#include "rig.h"

namespace ledpulse::test {

namespace {

struct FrameDatasheet {
	const char *name;
	/// The output at each code, in any unit. Only the ratio to the top code matters.
	std::vector<double> levels;
	Duration off;
};

// NOLINTNEXTLINE(readability-identifier-naming)
void PrintTo(const FrameDatasheet &sheet, std::ostream *stream)
{
	*stream << sheet.name;
}

const std::vector<double> easyScaleMillivolts{0,  5,   8,   11,  14,  17,  20,  23,  26,  29, 32,
                                              35, 38,  44,  50,  56,  62,  68,  74,  80,  86, 92,
                                              98, 104, 116, 128, 140, 152, 164, 176, 188, 200};

std::vector<double> evenCodes()
{
	std::vector<double> codes;
	for (unsigned code = 0; code <= 255; code++)
		codes.push_back(code);
	return codes;
}

class EveryFramedChip : public testing::TestWithParam<FrameDatasheet>
{
protected:
	EveryFramedChip()
	{
		rig.onlyStalls = true;
		rig.chip().onViolation = [](const sim::Violation &violation) {
			EXPECT_FALSE(violation.breaksRule()) << violation.phase;
		};
		rig.chip().onBurst = [](const sim::Burst &burst) { EXPECT_NE(burst.code, 0); };
	}

	bool shows(unsigned level)
	{
		return rig.microamps() ==
		       std::llround(sheet.levels[level] / sheet.levels.back() * chips::nominalMicroamps);
	}

	bool blinked() const
	{
		for (size_t i = 1; i < rig.changes.size(); i++) {
			if (rig.changes[i].led == 0 && rig.changes[i - 1].led == 0 &&
			    rig.changes[i].value > 0 &&
			    rig.changes[i].time - rig.changes[i - 1].time >= sheet.off)
				return true;
		}
		return false;
	}

	/// Returns whether the change reached write number \a write.
	bool changeWithDisturbance(unsigned from, unsigned to, unsigned write, Disturbance disturb)
	{
		rig.set(from);
		rig.changes.clear();

		unsigned writes = 0;
		rig.disturb = [&](size_t, size_t) { return writes++ == write ? disturb : Disturbance{}; };
		const Answer answer = rig.set(to);
		rig.disturb = nullptr;

		const bool failed = disturb.error && writes > write;
		if (answer.ok() == failed || !shows(failed ? 0 : to))
			ADD_FAILURE() << from << " to " << to << ", write " << write << ", stalled for "
			              << us(disturb.before + disturb.after) << ": " << rig.microamps() << ' '
			              << answer.message;
		return writes > write;
	}

	const FrameDatasheet &sheet = GetParam();
	const unsigned top = static_cast<unsigned>(sheet.levels.size() - 1);
	const std::vector<std::pair<unsigned, unsigned>> changes{{0, 1},   {0, top}, {top, 1}, {1, 16},
	                                                         {10, 21}, {21, 10}, {5, 0}};
	Rig rig{{fmt::format(R"("chip": "{}", "lines": {{ "en": "A" }})", sheet.name),
	         with(flashChip, R"("flash_max_duty_percent": 100)")}};
};

} // namespace

INSTANTIATE_TEST_SUITE_P(FrameChannel, EveryFramedChip,
                         testing::Values(FrameDatasheet{"tps61165", easyScaleMillivolts, 2500us},
                                         FrameDatasheet{"ocp8178", easyScaleMillivolts, 2500us},
                                         FrameDatasheet{"ktd2801", evenCodes(), 2600us}),
                         testing::PrintToStringParamName());

TEST_P(EveryFramedChip, ReachesEveryCodeFromDarkAndFromLitWithoutABlink)
{
	for (const Duration writeTime : {200ns, 4000ns, 10'000ns}) {
		rig.writeTime = writeTime;
		for (unsigned level = 1; level <= top; level++) {
			ASSERT_TRUE(rig.set(0).ok() && shows(0));
			ASSERT_TRUE(rig.set(level).ok() && shows(level)) << level;
			rig.changes.clear();
			ASSERT_TRUE(rig.set(top + 1 - level).ok() && shows(top + 1 - level)) << level;
			EXPECT_FALSE(blinked()) << level;
		}
	}
}

TEST_P(EveryFramedChip, KeepsEveryWindowWhenNothingDisturbsIt)
{
	for (const auto &[from, to] : changes)
		EXPECT_TRUE(rig.set(from).ok() && rig.set(to).ok());
	EXPECT_EQ(rig.chip().violations(), 0);
}

TEST_P(EveryFramedChip, EndsAtTheRightLevelAfterAStallBeforeOrAfterAnyWrite)
{
	for (const auto &[from, to] : changes) {
		for (const Duration stall :
		     {4us, 16us, 45us, 90us, 178us, 330us, 700us, 2400us, 10'000us}) {
			for (unsigned write = 0; changeWithDisturbance(from, to, write, {.before = stall});
			     write++)
				changeWithDisturbance(from, to, write, {.after = stall});
		}
	}
	EXPECT_GT(rig.chip().violations(), 0) << "the stalls broke nothing";
}

TEST_P(EveryFramedChip, SurvivesASecondStallWhileItRecovers)
{
	for (unsigned second = 1; second < 50; second++) {
		rig.set(20);
		unsigned writes = 0;
		rig.disturb = [&](size_t, size_t) {
			writes++;
			return Disturbance{.before = writes == 2 || writes == 2 + second ? 800us : 0us};
		};
		EXPECT_TRUE(rig.set(1).ok() && shows(1)) << second;
		rig.disturb = nullptr;
	}
}

TEST_P(EveryFramedChip, ReportsAnyWriteThatFailsAndGoesDark)
{
	for (const auto &[from, to] : changes) {
		for (unsigned write = 0; changeWithDisturbance(from, to, write, {.error = EIO}); write++) {
		}
	}
}

TEST_P(EveryFramedChip, StartsFromAShutdownAfterWritesThatKeptFailing)
{
	for (unsigned good = 0; good < 18; good++) {
		rig.set(20);
		unsigned writes = 0;
		rig.disturb = [&](size_t, size_t) {
			return Disturbance{.error = writes++ < good ? 0 : EIO};
		};
		EXPECT_EQ(rig.set(1).reason, Reason::Hardware);
		rig.disturb = nullptr;
		EXPECT_TRUE(rig.set(9).ok() && shows(9)) << good;
	}
}

TEST_P(EveryFramedChip, LengthensItsLongPhasesOnACpuThatIsSlowerThanItsBestWrites)
{
	rig.disturb = [writes = 0](size_t, size_t) mutable {
		return Disturbance{.before = writes++ % 4 ? 4us : 0us};
	};
	for (const unsigned level : {1U, 20U, 3U}) {
		EXPECT_TRUE(rig.set(level).ok());
		EXPECT_TRUE(shows(level));
	}
}

TEST_P(EveryFramedChip, GivesUpInTheDarkOnALineThatIsTooSlow)
{
	rig.set(7);
	rig.writeTime = 200us;
	const Time asked = rig.now();
	const Answer answer = rig.set(8);
	EXPECT_THAT(answer.message, HasSubstr("too slow"));
	EXPECT_LT(rig.now() - asked, 120ms);
	EXPECT_TRUE(shows(0));
}

TEST_P(EveryFramedChip, YieldsToATriggerLineAtAnyMomentAndThenReachesItsLevel)
{
	rig.warmUpFlash(1);
	for (const unsigned from : {0U, 20U}) {
		for (Duration offset = 0us; offset < 1300us; offset += 13us) {
			rig.set(from);
			rig.ask([&](const auto &done) { rig.flash(1).arm(0us, 1ms, 1, done); });
			rig.changes.clear();

			const Time edge = rig.now() + offset;
			rig.trigger(edge);
			EXPECT_TRUE(rig.set(1).ok() && shows(1)) << us(offset);
			rig.run(20ms);
			ASSERT_EQ(rig.highs(1).size(), 1) << us(offset);
			EXPECT_LT(rig.highs(1)[0].start - edge, 100us) << us(offset);
		}
	}
	EXPECT_GT(rig.led().statistics().yields, 0);
}

TEST_P(EveryFramedChip, WaitsForAGapBetweenShotsAndDoesNotBlink)
{
	rig.set(20);
	rig.flash(1).strobeAt(rig.now() + 1ms, 200us, 100, 2ms);
	for (unsigned level = 1; level < 20; level++) {
		rig.run(310us);
		rig.changes.clear();
		EXPECT_TRUE(rig.set(level).ok() && shows(level));
		EXPECT_FALSE(blinked());
	}
}

TEST_P(EveryFramedChip, IsRejectedAndTurnedOffIfTheShotsLeaveNoGap)
{
	rig.writeTime = 8us;
	rig.set(20);
	const Time start = rig.now() + 1ms;
	rig.flash(1).strobeAt(start, 500us, 300, 1ms);
	rig.runUntil(start);

	EXPECT_THAT(rig.set(1).message, HasSubstr("no gap"));
	EXPECT_LT(rig.now() - start, 100ms);
	EXPECT_TRUE(shows(0));
}

TEST_P(EveryFramedChip, FadesThroughItsLevelsWithoutKnowingItsCurrent)
{
	rig.set(1);
	std::vector<unsigned> codes;
	rig.chip().onBurst = [&](const sim::Burst &burst) { codes.push_back(burst.code.value_or(0)); };
	rig.led().fade(top, 1s);
	rig.run(1100ms);

	EXPECT_TRUE(shows(top));
	EXPECT_GE(codes.size(), 30);
	EXPECT_TRUE(std::ranges::is_sorted(codes));
}

} // namespace ledpulse::test
