// SPDX-License-Identifier: MIT

// Tests how a board's LEDs share the real-time thread, and how they start, suspend and stop
// together.

#include "rig.h"

namespace ledpulse::test {

TEST(StartUp, LowersTheLinesThenRaisesTheSuppliesThenWaitsTheOffTime)
{
	const Rig rig({with(stld20cp1, R"("default_brightness": 11)"), flashChip},
	              R"("supplies": [ { "line": "VCC", "settle_us": 2000 } ],)");

	ASSERT_EQ(rig.changes.size(), 5);
	for (size_t i = 0; i < 3; i++)
		EXPECT_EQ(rig.changes[i].value, 0);
	EXPECT_EQ(rig.changes[3].led, 2);
	EXPECT_EQ(rig.changes[3].value, 1);
	EXPECT_EQ(rig.changes[4].led, 0);
	EXPECT_GE(rig.changes[4].time - rig.changes[3].time, 2500us);
}

TEST(Scheduler, HasNothingToWakeForAtRest)
{
	Rig rig({stld20cp1, zled7022, flashChip});
	for (size_t led = 0; led < 3; led++)
		rig.set(1, led);
	rig.run(1ms);
	EXPECT_EQ(rig.controller().realtimeScheduler().pass(), never);
}

TEST(Scheduler, ServesOneChipDuringAnothersOffTime)
{
	Rig rig({R"("chip": "ktd253", "lines": { "en": "K" })", g5920});
	rig.set(5, 0);
	rig.led(0).resync();

	const Time start = rig.now();
	rig.set(31, 1);
	EXPECT_LT(rig.now() - start, 300us);
	EXPECT_EQ(rig.microamps(1), 19375);
}

TEST(Scheduler, AnswersAFloodWithOneTrainToTheNewestLevel)
{
	Rig rig({g5920});
	rig.changes.clear();

	std::deque<Answer> answers(3000);
	for (size_t i = 0; i < answers.size(); i++)
		rig.led().setBrightness(i + 1 < answers.size() ? 1 + static_cast<unsigned>(i) % 20 : 30,
		                        answers[i].completion());
	rig.await(answers.back());

	EXPECT_EQ(rig.microamps(), 18750);
	EXPECT_EQ(rig.changes.size(), 5);
	for (size_t i = 0; i < answers.size(); i++) {
		ASSERT_TRUE(answers[i].given);
		EXPECT_EQ(answers[i].ok(), i >= answers.size() - led::PendingReplies::limit);
	}
}

TEST(Scheduler, LeavesHalfTheCpuFreeUnderAFloodAndStarvesNoLed)
{
	Names leds;
	for (int i = 0; i < 10; i++)
		leds.push_back(fmt::format(R"("chip": "g5920", "lines": {{ "en": "L{}" }})", i));
	Rig rig(leds);
	rig.clock.spun = {};

	const Time start = rig.now();
	for (unsigned round = 0; rig.now() < start + 1s; round++) {
		for (size_t led = 0; led < leds.size(); led++)
			rig.led(led).setBrightness(1 + round % 7);
		rig.run(100us);
	}

	EXPECT_LT(rig.clock.spun, 520ms);
	for (size_t led = 0; led < leds.size(); led++)
		EXPECT_GT(rig.highs(led).size(), 1000);
}

TEST(Scheduler, SendsAboutATrainAMillisecondWhileTrainsAreThrottled)
{
	Rig rig({R"("chip": "ktd253", "lines": { "en": "L" })"});
	rig.controller().realtimeScheduler().throttleTrainsUntil(never);

	// Each level is one pulse below the last, so a train would cost next to nothing.
	unsigned level = 1;
	unsigned trains = 0;
	for (const Time end = rig.now() + 1s; rig.now() < end;) {
		const size_t before = rig.changes.size();
		rig.led().setBrightness(level);
		rig.run(50us);
		if (rig.changes.size() != before) {
			level = level == 1 ? rig.led().maxBrightness() : level - 1;
			trains++;
		}
	}
	EXPECT_GT(trains, 500);
	EXPECT_LT(trains, 1100);
}

TEST(Scheduler, NeverLetsATrainDelayAScheduledEdge)
{
	Rig rig({flashChip, stld20cp1, zled7022, g5920});
	const Time start = rig.now() + 1ms;
	rig.flash().strobeAt(start, 777us, 100, 3333us);

	for (unsigned round = 0; rig.now() < start + 340ms; round++) {
		for (size_t led = 1; led <= 3; led++)
			rig.led(led).setBrightness(1 + round % 9);
		rig.run(130us);
	}

	const auto flashes = rig.highs(0);
	ASSERT_EQ(flashes.size(), 100);
	for (size_t i = 0; i < flashes.size(); i++) {
		EXPECT_NEAR(us(flashes[i].start - (start + i * 3333us)), 1, 1);
		EXPECT_NEAR(us(flashes[i].end - (start + i * 3333us + 777us)), 1, 1);
	}
	EXPECT_GT(rig.highs(3).size(), 1000);
}

TEST(Scheduler, NeverLetsASlowSoftwarePwmWriteDelayAScheduledEdge)
{
	Rig rig({flashChip, with(g5920, R"("dimming": "pwm")")});
	rig.disturb = [](size_t led, size_t) { return Disturbance{.before = led == 1 ? 300us : 0us}; };
	rig.set(100, 1);
	rig.run(50ms);

	const Time start = rig.now() + 1ms;
	rig.flash().strobeAt(start, 1777us, 30, 4321us);
	rig.run(140ms);

	const auto flashes = rig.highs(0);
	ASSERT_EQ(flashes.size(), 30);
	for (size_t i = 0; i < flashes.size(); i++)
		EXPECT_NEAR(us(flashes[i].end - (start + i * 4321us + 1777us)), 1, 1);
	EXPECT_GT(rig.highs(1).back().start, start + 120ms);
}

TEST(Scheduler, BreaksOffATrainForATriggerAndFinishesItAfterwards)
{
	for (const auto &[chip, microamps] :
	     {std::pair(stld20cp1, 1000), {zled7022, 1800}, {g5920, 625}}) {
		for (Duration offset = 0us; offset < 120us; offset += 7us) {
			Rig rig({flashChip, chip});
			rig.writeTime = 4us;
			rig.warmUpFlash();
			rig.ask([&](const auto &done) { rig.flash().arm(0us, 1ms, 1, done); });

			const Time edge = rig.now() + offset;
			rig.trigger(edge);
			EXPECT_TRUE(rig.set(1, 1).ok());
			EXPECT_EQ(rig.microamps(1), microamps);

			rig.run(2ms);
			ASSERT_EQ(rig.highs(0).size(), 1);
			EXPECT_LT(rig.highs(0)[0].start - edge, 90us);
			EXPECT_NEAR(us(rig.highs(0)[0].length()), 1000, 5);
			EXPECT_EQ(rig.chip(1).violations(), 0);
		}
	}
}

TEST(Sleep, DarkensWhatIsNotRetainedAndSendsEveryLevelAgainOnResume)
{
	Rig rig({stld20cp1, with(g5920, R"("retain_state_suspended": true)"), flashChip});
	rig.set(3, 0);
	rig.set(16, 1);
	rig.set(1, 2);
	rig.flash(2).strobeAt(rig.now() + 100ms, 1ms, 1, {});

	Answer dark;
	rig.controller().suspend([&] { dark.given = true; });
	rig.await(dark);
	EXPECT_THAT((std::array{rig.microamps(0), rig.microamps(1), rig.microamps(2)}),
	            ElementsAre(0, 10000, 0));
	EXPECT_EQ(rejectionOf([&] { rig.flash(2).strobe(1ms, {}); }), Reason::Busy);

	rig.run(1s);
	rig.changes.clear();
	rig.controller().resume();
	rig.run(10ms);
	EXPECT_THAT((std::array{rig.microamps(0), rig.microamps(1), rig.microamps(2)}),
	            ElementsAre(4000, 10000, 0));
	EXPECT_EQ(rig.highs(1).size(), 17) << "a wake and 16 pulses";
}

TEST(ShutDown, LeavesOnlyWhatIsRetainedAndItsSupply)
{
	for (const bool retained : {false, true}) {
		Rig rig({stld20cp1, with(g5920, fmt::format(R"("retain_state_shutdown": {})", retained)),
		         flashChip},
		        R"("supplies": [ { "line": "VCC" } ],)");
		for (size_t led = 0; led < 3; led++)
			rig.set(1, led);
		rig.close();

		EXPECT_THAT((std::array{rig.microamps(0), rig.microamps(1), rig.microamps(2)}),
		            ElementsAre(0, retained ? 625 : 0, 0));
		EXPECT_EQ(rig.changes.back().led == 3 && rig.changes.back().value == 0, !retained);
	}
}

} // namespace ledpulse::test
