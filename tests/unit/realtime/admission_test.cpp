// SPDX-License-Identifier: MIT

// Tests which jobs the scheduler rejects, and that the other jobs keep their timing.

#include "rig.h"

namespace ledpulse::test {

namespace {

const std::string quickFlash = with(flashChip, R"("flash_max_duty_percent": 100)");

Names flashAndSoftwarePwms(unsigned count)
{
	Names leds{quickFlash};
	for (unsigned i = 0; i < count; i++)
		leds.push_back(fmt::format(
		    R"("chip": "g5920", "dimming": "pwm", "pwm_frequency_hz": 1000, "lines": {{ "en": "L{}" }})",
		    i));
	return leds;
}

/// The share of a CPU that the threads take during \a length.
double cpuShare(Rig &rig, Duration length)
{
	const Duration before = rig.clock.cpuTime();
	rig.run(length);
	return ratio(rig.clock.cpuTime() - before, length);
}

/// Expects each LED to have its current or be off with a fault. Returns how many are lit.
unsigned countLitSoftwarePwms(Rig &rig, size_t count, unsigned level)
{
	unsigned lit = 0;
	for (size_t led = 1; led <= count; led++) {
		const auto &fault = rig.led(led).fault();
		const double wanted = fault ? 0 : rig.led(led).config().scale.microamps[level];
		const auto highs = rig.highs(led);
		Duration high{};
		for (const Span &span : highs)
			high += std::max(0ns, span.end - std::max(span.start, rig.now() - 100ms));
		EXPECT_NEAR(20000 * ratio(high, 100ms), wanted, wanted / 20) << led;
		EXPECT_TRUE(!fault ||
		            std::string(fault->what()).find("too much of the CPU") != std::string::npos);
		lit += fault ? 0 : 1;
	}
	return lit;
}

} // namespace

TEST(Admission, SoftwarePwmYieldsToAFlashWithAFault)
{
	for (const bool slowFromTheStart : {true, false}) {
		Rig rig(flashAndSoftwarePwms(32));
		rig.writeTime = slowFromTheStart ? 15us : 1us;
		for (size_t led = 1; led <= 32; led++)
			rig.set(100, led);
		rig.writeTime = 15us;

		rig.flash().strobeAt(rig.now() + 10ms, 20ms, 8, 50ms);
		EXPECT_LT(cpuShare(rig, 420ms), 0.5);
		ASSERT_EQ(rig.highs(0).size(), 8);
		for (const Span &shot : rig.highs(0))
			EXPECT_NEAR(us(shot.length()), 20'000, 5);

		const unsigned lit = countLitSoftwarePwms(rig, 32, 100);
		EXPECT_GE(lit, 8);
		EXPECT_LE(lit, 13);
	}
}

TEST(Admission, CountsWhatItTakesThisBoardToWakeUp)
{
	Rig rig(flashAndSoftwarePwms(12));
	rig.wakeTime = 30us;
	for (size_t led = 1; led <= 12; led++) {
		rig.set(100, led);
		rig.run(1070us);
	}
	rig.run(300ms);
	EXPECT_LT(cpuShare(rig, 100ms), 0.45);
	EXPECT_GE(countLitSoftwarePwms(rig, 12, 100), 4);
}

TEST(Admission, ATrainFitsIntoADenseBurstHoweverColdItsFirstWriteWas)
{
	Rig rig({quickFlash, g5920});
	rig.flash().strobeAt(rig.now() + 1ms, 200us, 900, 2ms);
	rig.run(500ms);

	const Time asked = rig.now();
	EXPECT_TRUE(rig.set(1, 1).ok());
	EXPECT_EQ(rig.microamps(1), 625);
	EXPECT_LT(rig.now() - asked, 5ms);
}

TEST(Admission, ATrainThatFindsNoGapIsRejectedAndItsLedTurnedOff)
{
	for (const bool armed : {false, true}) {
		Rig rig({quickFlash, g5920});
		rig.set(16, 1);
		rig.writeTime = 6us;
		rig.set(17, 1);

		const Time start = rig.now() + 1ms;
		if (armed) {
			rig.flash().arm(100us, 200us, 600, {});
			for (int frame = 0; frame < 600; frame++)
				rig.trigger(start + frame * 750us);
		} else {
			rig.flash().strobeAt(start, 500us, 600, 1ms);
		}
		rig.runUntil(start);

		const Answer answer = rig.set(1, 1);
		EXPECT_EQ(answer.reason, Reason::Timing);
		EXPECT_THAT(answer.message, HasSubstr("no gap"));
		EXPECT_LT(rig.now() - start, 100ms);
		EXPECT_EQ(rig.microamps(1), 0);

		rig.run(1s);
		EXPECT_EQ(rig.highs(0).size(), 600);
		EXPECT_EQ(rig.microamps(1), 0);
	}
}

TEST(Admission, AFlashOnSlowLinesMissesShotsBeforeTheKernelWouldThrottleIt)
{
	Rig rig({quickFlash});
	rig.writeTime = 230us;
	rig.set(1);
	rig.set(0);
	rig.flash().strobeAt(rig.now() + 1ms, 300us, 1000, 1ms);

	EXPECT_LT(cpuShare(rig, 1s), 0.92);
	EXPECT_GT(rig.highs().size(), 500);
}

TEST(Admission, ALongTrainBreaksOffForAStop)
{
	Rig rig({flashChip, R"("chip": "slow", "lines": { "en": "S" })"},
	        R"("chips": { "slow": { "count": "accumulates", "levels": 32, "full_microamp": 32000,
	        "low_min_us": 200, "low_max_us": 900, "high_min_us": 200, "off_us": 2000 } },)");
	rig.set(1, 0);

	Time asked;
	rig.disturb = [&, writes = 0](size_t, size_t) mutable {
		if (++writes == 3) {
			asked = rig.now();
			rig.flash().torchOff();
		}
		return Disturbance{};
	};
	EXPECT_TRUE(rig.set(1, 1).ok());
	EXPECT_EQ(rig.microamps(1), 1000);
	EXPECT_LT(rig.highsOfPin(0, 0).at(0).end - asked, 1500us);
}

TEST(Admission, ATrainGoesBeforeSoftwarePwmThatWasDueFirst)
{
	Rig rig({with(g5920, R"("dimming": "pwm")"), zled7022});
	rig.set(100, 0);
	rig.run(100us);
	rig.clock.time += 2ms;
	rig.changes.clear();
	rig.set(14, 1);
	EXPECT_EQ(rig.changes.at(0).led, 1);
}

} // namespace ledpulse::test
