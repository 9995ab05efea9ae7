// SPDX-License-Identifier: MIT

// Tests Follow, Repeat and shared trigger lines by the edges that reach the outputs.

#include "flash_rig.h"

namespace ledpulse::test {

namespace {

constexpr const char *camera = ":1.1";

class Endless : public Flash
{
protected:
	Endless()
	{
		flash.shotLog().onBatch = [this](const flash::ShotLog::Batch &batch) {
			batches.push_back(batch);
			reported.insert(reported.end(), batch.shots.begin(), batch.shots.end());
		};
	}

	Answer follow(Duration delay, Duration length)
	{
		return rig.ask([&](const auto &done) { flash.followTrigger(camera, delay, length, done); });
	}

	/// Queues the edges of a sensor, and returns the first.
	Time sync(int frames, Duration period)
	{
		const Time first = rig.now() + 1ms;
		for (int frame = 0; frame < frames; frame++)
			rig.trigger(first + frame * period);
		return first;
	}

	/// The time from \a zero to each rising edge, to the nearest 10 us.
	std::vector<Duration> starts(Time zero)
	{
		std::vector<Duration> found;
		for (const Span &lit : rig.highs())
			found.emplace_back((lit.start - zero + 5us) / 10us * 10us);
		return found;
	}

	std::vector<flash::ShotLog::Batch> batches;
	std::vector<flash::Shot> reported;
};

void expectShots(const std::vector<Span> &lit, size_t count, Time first, Duration length,
                 Duration period)
{
	ASSERT_EQ(lit.size(), count);
	for (const Span &shot : lit) {
		ASSERT_NEAR(us(shot.start - first), 0, 2);
		ASSERT_NEAR(us(shot.length()), us(length), 2);
		first += period;
	}
}

void followOn(Rig &rig, size_t index, Duration delay, Duration length)
{
	const auto request = [&](const auto &done) {
		rig.flash(index).followTrigger(camera, delay, length, done);
	};
	EXPECT_TRUE(rig.ask(request).ok());
}

} // namespace

TEST_F(Endless, FollowsAThousandFramesASecondWithTheShortestShots)
{
	EXPECT_TRUE(follow(200us, 10us).ok());
	const Time first = sync(2500, 1ms);
	rig.run(2600ms);

	expectShots(rig.highs(), 2500, first + 200us, 10us, 1ms);
	EXPECT_EQ(rig.chip().violations(), 0);
}

TEST_F(Endless, RepeatsToTheNanosecondOfItsPeriod)
{
	const Time first = rig.now() + 1ms;
	flash.repeat(camera, first, 100us, 1'000'999ns);
	rig.runUntil(first + 2500 * 1'000'999ns - 500us);

	expectShots(rig.highs(), 2500, first, 100us, 1'000'999ns);
}

TEST_F(Endless, KeepsASecondOfEdgesThatAreWaitingOutTheirDelay)
{
	follow(1s, 50us);
	const Time first = sync(1500, 1ms);
	rig.run(2600ms);
	expectShots(rig.highs(), 1500, first + 1s, 50us, 1ms);
}

TEST_F(Endless, CountsTheEdgesForWhichItsDelayLeavesNoRoom)
{
	follow(1s, 20us);
	const Time first = sync(1200, 600us);
	rig.run(2s);
	expectShots(rig.highs(), 1024, first + 1s, 20us, 600us);
	EXPECT_EQ(batches.back().missed, 1200 - 1024);
}

TEST_F(Endless, WaitsForEdgesWithoutATimeOutAndWithoutWaking)
{
	follow(1ms, 1ms);
	rig.run(1s);
	const uint64_t passes = rig.passes;
	rig.run(3600s);
	EXPECT_LE(rig.passes - passes, 2);

	sync(1, {});
	rig.run(10ms);
	EXPECT_EQ(rig.highs().size(), 1);
}

TEST_F(Endless, LogsEveryShotInBatchesAndRateLimitsTheSingleOnes)
{
	flash.repeat(camera, rig.now() + 1ms, 50us, 1ms);
	rig.run(1s);
	rig.clock.time += 7ms;
	rig.run(1s);
	stop();

	EXPECT_LE(batches.size(), 2 * 50 + 2);
	EXPECT_LE(shots.size(), 2 * 64 + 17);
	EXPECT_STREQ(batches.back().end, "request");
	EXPECT_NEAR(static_cast<double>(batches.back().missed), 7, 1);

	const auto lit = rig.highs();
	size_t fired = 0;
	for (size_t number = 0; number < reported.size(); number++) {
		ASSERT_EQ(reported[number].number, number);
		ASSERT_EQ(reported[number].due, reported[0].due + number * 1ms);
		if (reported[number].outcome != Outcome::Missed) {
			ASSERT_NEAR(us(reported[number].on - lit.at(fired++).start), 1, 1);
		}
	}
	EXPECT_EQ(fired, lit.size());
	EXPECT_EQ(fired + batches.back().missed, reported.size());
}

TEST_F(Endless, LogsEachShotByItselfAtSixtyFramesASecond)
{
	flash.repeat(camera, rig.now() + 1ms, 1ms, 16'666'667ns);
	rig.run(10s);
	EXPECT_EQ(outcomes, std::vector(600, Outcome::Done));
}

TEST_F(Endless, CountsWhatItMissedInADayFrozenAndGoesOnInStep)
{
	const Time first = rig.now() + 1ms;
	flash.repeat(camera, first, 50us, 1ms);
	rig.runUntil(first + 9500us);
	rig.clock.time += 24h;
	rig.run(100ms);

	ASSERT_EQ(rig.highs().size(), 110);
	EXPECT_NEAR(us(rig.highs()[10].start - first - 24h), 10'000, 2);
	EXPECT_EQ(batches.back().missed, 24h / 1ms);
	for (const auto &batch : batches)
		EXPECT_TRUE(batch.shots.empty() ||
		            batch.shots.back().number + 1 == batch.first + batch.shots.size());
}

TEST_F(Endless, CountsWhatItHadMissedWhenItIsStopped)
{
	flash.repeat(camera, rig.now() + 1ms, 50us, 10ms);
	rig.run(5ms);
	rig.clock.time += 500ms;
	stop();
	EXPECT_EQ(batches.back().missed, 50);
	EXPECT_EQ(reported.size(), 1 + 50);

	follow(100ms, 50us);
	sync(3, 10ms);
	rig.run(50ms);
	stop();
	EXPECT_EQ(rig.highs().size(), 1);
	ASSERT_EQ(batches.back().shots.size(), 3);
	EXPECT_EQ(batches.back().shots[2].outcome, Outcome::Stopped);
}

TEST_F(Endless, StillPostsStatusAndStopsOnALineThatIsTooSlowForItsPeriod)
{
	for (const Duration writeTime : {200us, 240us, 300us, 500us, 1000us, 3000us}) {
		rig.writeTime = writeTime;
		reported.clear();
		flash.repeat(camera, rig.now() + 20ms, 100us, 1ms);
		rig.run(220ms);
		EXPECT_GT(reported.size(), 150) << us(writeTime);
		EXPECT_TRUE(stop().ok());
		EXPECT_EQ(rig.microamps(), 0);
		rig.run(5s);
	}
}

TEST(CloseShots, AreReportedThoughOneIsAlwaysComing)
{
	Rig rig({with(flashChip, R"("flash_max_duty_percent": 100)")});
	size_t reported = 0;
	rig.flash().shotLog().onBatch = [&](const auto &batch) { reported += batch.shots.size(); };
	rig.flash().repeat(camera, rig.now() + 1ms, 970us, 1ms);
	rig.run(200ms);

	EXPECT_GE(rig.highs().size(), 199);
	EXPECT_GT(reported, 160);
}

TEST_F(Endless, MissesWholeTheShotsThatTheBudgetCannotPay)
{
	follow(1ms, 8ms);
	sync(500, 10ms);
	rig.run(5100ms);

	const auto lit = rig.highs();
	for (const Span &shot : lit)
		ASSERT_NEAR(us(shot.length()), 8000, 2);
	// 300 ms, and a tenth of 5 s.
	EXPECT_NEAR(static_cast<double>(lit.size()), 99, 1);
	EXPECT_EQ(batches.back().missed, 500 - lit.size());
}

TEST_F(Endless, RunsTheOldScheduleUntilHalfAPeriodBeforeTheNewStart)
{
	const Time zero = rig.now() + 10ms;
	const uint32_t id = flash.repeat(camera, zero, 500us, 10ms);
	// A little later than the shot at 20 ms, which it replaces; then well after the one at 44 ms.
	EXPECT_EQ(flash.repeat(camera, zero + 24ms, 500us, 10ms), id);
	EXPECT_EQ(flash.repeat(camera, zero + 50ms, 900us, 10ms), id);
	rig.runUntil(zero + 65ms);

	EXPECT_THAT(starts(zero), ElementsAre(0ms, 10ms, 24ms, 34ms, 44ms, 50ms, 60ms));
	EXPECT_NEAR(us(rig.highs()[4].length()), 500, 2);
	EXPECT_NEAR(us(rig.highs()[5].length()), 900, 2);
}

TEST_F(Endless, TakesEachMoveOfACallerThatStaysFramesAhead)
{
	const Time zero = rig.now() + 30ms;
	for (int frame = 0; frame < 300; frame++) {
		flash.repeat(camera, zero + frame * 10'020us, 500us, 10ms);
		rig.run(10'020us);
	}
	rig.runUntil(zero + 299 * 10'020us + 5ms);
	expectShots(rig.highs(), 300, zero, 500us, 10'020us);
}

TEST_F(Endless, MovesAShotThatIsPrimedAndLeavesOneThatIsLit)
{
	const Time zero = rig.now() + 10ms;
	flash.repeat(camera, zero, 1ms, 20ms);
	rig.runUntil(zero - 30us);
	flash.repeat(camera, zero + 8ms, 1ms, 20ms);
	rig.runUntil(zero + 8500us);
	flash.repeat(camera, zero + 25ms, 100us, 20ms);
	rig.runUntil(zero + 30ms);

	EXPECT_THAT(starts(zero), ElementsAre(8ms, 25ms));
	EXPECT_NEAR(us(rig.highs()[0].length()), 1000, 2);
	for (const Span &select : rig.highsOfPin(0, 1))
		EXPECT_LT(select.length(), 1200us);
}

TEST_F(Endless, RejectsWhatItCannotDoAndKeepsItsSchedule)
{
	const Time zero = rig.now() + 10ms;
	flash.repeat(camera, zero, 1ms, 10ms);
	const auto repeat = [&](const char *caller, Time start, Duration length, Duration period) {
		return rejectionOf([&] { flash.repeat(caller, start, length, period); });
	};

	EXPECT_EQ(repeat(camera, zero, 1001us, 10ms), Reason::InvalidArgs);
	EXPECT_EQ(repeat(camera, zero, 9us, 10ms), Reason::InvalidArgs);
	EXPECT_EQ(repeat(camera, zero, 10us, 999us), Reason::InvalidArgs);
	EXPECT_EQ(repeat(camera, zero, 10us, 0us), Reason::InvalidArgs);
	EXPECT_EQ(repeat(camera, zero, 10us, forever), Reason::InvalidArgs);
	EXPECT_EQ(repeat(camera, zero, 301ms, 60s), Reason::InvalidArgs);
	EXPECT_EQ(repeat(camera, never, 1ms, 10ms), Reason::InvalidArgs);
	EXPECT_EQ(repeat(camera, rig.now() - 1ns, 1ms, 10ms), Reason::TooLate);
	EXPECT_EQ(repeat(":1.2", zero, 1ms, 10ms), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { follow(1ms, 1ms); }), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { follow(1001ms, 1ms); }), Reason::InvalidArgs);
	EXPECT_EQ(rejectionOf([&] { strobe(1ms); }), Reason::Busy);
	for (int move = 1; move < 64; move++)
		flash.repeat(camera, zero + move * 100ms, 1ms, 10ms);
	EXPECT_EQ(repeat(camera, zero + 7005ms, 1ms, 10ms), Reason::Busy);

	rig.runUntil(zero + 7995ms);
	expectShots(rig.highs(), 800, zero, 1ms, 10ms);
}

TEST_F(Endless, EndsWithItsOwnCallerOnlyAndSaysWhy)
{
	const auto endOf = [&](const std::function<void()> &ending) {
		flash.repeat(camera, rig.now() + 1ms, 1ms, 10ms);
		flash.releaseHolder(":1.2");
		rig.run(25ms);
		ending();
		rig.run(50ms);
		EXPECT_EQ(std::exchange(rig.changes, {}).size(), 3 * 4);
		return std::string(batches.back().end ? batches.back().end : "");
	};

	EXPECT_EQ(endOf([&] { flash.releaseHolder(camera); }), "released");
	EXPECT_EQ(endOf([&] { flash.setBrightness(0); }), "request");
	EXPECT_EQ(endOf([&] { flash.setBlanked(true); }), "blanked");
	flash.setBlanked(false);
	EXPECT_EQ(endOf([&] { flash.setInterlock("hot"); }), "interlock");
	flash.setInterlock("");
	EXPECT_EQ(endOf([&] { flash.suspend({}); }), "sleep");
	flash.resume();
	EXPECT_EQ(endOf([&] { rig.disturb = failEveryWrite; }), "fault");
}

TEST_F(Endless, DoesNotEndAnothersShotsWhenItsFormerCallerLeaves)
{
	follow(1ms, 1ms);
	stop();
	strobe(10ms);
	flash.releaseHolder(camera);
	rig.run(20ms);
	EXPECT_NEAR(us(rig.highs().at(0).length()), 10'000, 2);
}

TEST_F(Endless, OutlastsALineThatRingsAndFiresAtMostTwiceAMillisecond)
{
	follow(300us, 10us);
	sync(20'000, 10us);
	rig.run(300ms);
	EXPECT_LE(rig.highs().size(), 2 * 200 + 1);
	EXPECT_LE(reported.size(), 8 * 210 + 64 + 16);

	rig.changes.clear();
	const Time first = sync(10, 10ms);
	rig.run(200ms);
	ASSERT_EQ(rig.highs().size(), 10);
	EXPECT_NEAR(us(rig.highs().back().start - first), 90'300, 1000);
}

TEST_F(Endless, RaisesADelayToTheMeasuredLatencyButNotToAStall)
{
	arm(0us, 100us, 20);
	std::vector<Duration> latencies(20, 150us);
	latencies[0] = 5ms;
	latencies[10] = 900us;
	for (const Duration latency : latencies) {
		rig.trigger(rig.now());
		rig.clock.time += latency;
		rig.run(10ms);
	}

	std::vector expected(20, Outcome::Done);
	expected[0] = expected[10] = Outcome::Missed;
	EXPECT_EQ(outcomes, expected);
	for (const Span &lit : rig.highs())
		EXPECT_NEAR(us(lit.length()), 100, 2);
	EXPECT_NEAR(us(flash.triggerLatency()), 165, 15);
}

TEST(Trigger, IgnoresAGlitchEvenBetweenTwoArmings)
{
	Rig rig({with(flashChip, R"("trigger_holdoff_us": 5000)")});
	const Time first = rig.now() + 1ms;
	for (const Duration time : {0ms, 3ms, 6ms, 9ms, 20ms})
		rig.trigger(first + time);

	rig.flash().arm(200us, 100us, 1, {});
	rig.runUntil(first + 2ms);
	rig.flash().arm(200us, 100us, 2, {});
	rig.run(50ms);

	const auto lit = rig.highs();
	ASSERT_EQ(lit.size(), 3);
	EXPECT_NEAR(us(lit[1].start - first), 6200, 2);
	EXPECT_NEAR(us(lit[2].start - first), 20'200, 2);
}

TEST(Trigger, FiresEveryFlashOnItsLineWithItsOwnDelay)
{
	Rig rig({flashChip, lampChip,
	         R"("chip": "gpio-flash", "lines": { "en": "IR", "trigger": "SYNC" })"});
	followOn(rig, 0, 2ms, 300us);
	followOn(rig, 1, 200us, 50us);
	followOn(rig, 2, 200us, 50us);

	const Time first = rig.now() + 1ms;
	for (int frame = 0; frame < 100; frame++)
		rig.trigger(first + frame * 10ms);
	rig.runUntil(first + 495ms);
	rig.flash(1).stop({});
	rig.run(1s);

	expectShots(rig.highs(0), 100, first + 2ms, 300us, 10ms);
	expectShots(rig.highs(1), 50, first + 200us, 50us, 10ms);
	ASSERT_EQ(rig.highs(2).size(), 100);
	for (const Span &lit : rig.highs(2))
		EXPECT_NEAR(us(lit.length()), 50, 3);
}

TEST(Trigger, LeavesABacklightItsTurnBetweenFrames)
{
	Rig rig({flashChip, g5920});
	followOn(rig, 0, 500us, 500us);
	const Time first = rig.now() + 1ms;
	for (int frame = 0; frame < 120; frame++)
		rig.trigger(first + frame * 8333us);

	for (unsigned level = 1; level <= 32; level++) {
		ASSERT_TRUE(rig.set(level, 1).ok());
		EXPECT_EQ(rig.microamps(1), level * 625);
		rig.run(2917us);
	}
	rig.run(1100ms);
	expectShots(rig.highs(), 120, first + 500us, 500us, 8333us);
}

TEST(Lamp, HasTheLimitsAndTheGuardOfAnyFlash)
{
	Rig rig({lampChip});
	rig.flash().strobe(0us, {});
	rig.run(100ms);
	rig.freeze(true);
	rig.run(300ms);
	rig.freeze(false);
	rig.run(1ms);

	EXPECT_NEAR(us(rig.highs().at(0).length()), 302'000, 150);
	EXPECT_EQ(rejectionOf([&] { rig.flash().strobe(100ms, {}); }), Reason::NotReady);
}

TEST(Lamp, IsNoTorchByAnyRouteUnlessTheBoardSaysSo)
{
	const std::vector<std::function<void(flash::FlashLed &)>> routes{
	    [](auto &lamp) { lamp.torchOn(0ms, {}); },
	    [](auto &lamp) { lamp.hold(camera, {}); },
	    [](auto &lamp) { lamp.setBrightness(1); },
	    [](auto &lamp) { lamp.setBrightness(lamp.levelAfter(1)); },
	    [](auto &lamp) { lamp.setFromKernel(1); },
	    [](auto &lamp) { lamp.fade(1, 1ms); },
	    [](auto &lamp) { lamp.setTrigger("default-on", {}); }};

	for (const auto &route : routes) {
		Rig rig({lampChip, R"("chip": "gpio-flash", "torch": true, "lines": { "en": "IR" })"});
		EXPECT_THAT(errorOf([&] { route(rig.flash(0)); }), HasSubstr(R"("torch": true)"));
		route(rig.flash(1));
		rig.run(10ms);
		EXPECT_TRUE(rig.highs(0).empty());
		EXPECT_EQ(rig.highs(1).size(), 1);
	}
}

} // namespace ledpulse::test
