// SPDX-License-Identifier: MIT

// What the guard does when the real-time thread cannot. flash_faults_test.cpp crosses the cases.

#include "flash_rig.h"

namespace ledpulse::test {

namespace {

constexpr const char *secondFlash =
    R"("chip": "sgm3140", "lines": { "enable": "E", "flash": "F" })";
const std::string limitedWave = with(g5920, R"("dimming": "pwm", "led_max_microamp": 10000)");

auto blocking(size_t blocked, Duration length)
{
	return [=](size_t led, size_t /*pin*/) {
		return Disturbance{.blocked = led == blocked ? length : 0ms};
	};
}

} // namespace

TEST(Guard, EndsOneFlashWhileEveryWriteToAnotherBlocks)
{
	Rig rig({flashChip, secondFlash});
	rig.set(1, 1);
	rig.flash(0).strobe(100ms, {});
	rig.run(1ms);
	rig.disturb = blocking(1, 1s);
	rig.flash(1).torchOff();
	rig.run(500ms);

	EXPECT_NEAR(us(rig.highs(0).at(0).length()), 102'000, 10);
}

TEST(Guard, EndsATorchAndAnswersOffWhileTheThreadIsStuckElsewhere)
{
	Rig rig({flashChip, g5920});
	rig.set(1, 0);
	rig.disturb = blocking(1, 1s);
	rig.led(1).setBrightness(3);
	rig.run(1ms);

	const Time asked = rig.now();
	EXPECT_TRUE(rig.ask([&](const auto &done) { rig.flash().torchOff(done); }).ok());
	EXPECT_EQ(rig.microamps(0), 0);
	EXPECT_LT(rig.now() - asked, 6ms);
}

TEST(Guard, LeavesAShotAloneWhenOnlyTheTorchBeneathItIsEnded)
{
	Rig rig({flashChip, g5920});
	rig.set(1, 0);
	rig.flash().strobe(50ms, {});
	rig.run(1ms);
	rig.disturb = blocking(1, 30ms);
	rig.led(1).setBrightness(32);
	rig.run(1ms);
	rig.flash().torchOff();
	rig.run(100ms);

	EXPECT_NEAR(us(rig.highs(0).at(0).length()), 50'000, 10);
}

TEST(Guard, KeepsATimeOutThatTheThreadHasNotSeenYet)
{
	Rig rig({flashChip, g5920});
	rig.set(1, 0);
	rig.disturb = blocking(1, 1s);
	rig.led(1).setBrightness(3);
	rig.run(1ms);
	rig.flash().torchOn(20ms, {});
	rig.run(23ms);
	EXPECT_EQ(rig.microamps(0), 0);
}

TEST_F(Flash, EndsEachLitPhaseOfATriggerWhileFrozenAndBlinksOnAfterwards)
{
	flash.setTrigger("timer", {{"delay_on", "150"}, {"delay_off", "50"}});
	rig.run(10ms);
	rig.freeze(true);
	rig.run(440ms);
	rig.freeze(false);
	rig.run(340ms);

	const auto lit = rig.highsOfPin(0, 0);
	ASSERT_EQ(lit.size(), 3);
	EXPECT_NEAR(us(lit[0].length()), 152'000, 10);
	EXPECT_NEAR(us(lit[1].length()), 100'000, 10);
	EXPECT_NEAR(us(lit[2].length()), 150'000, 10);
}

TEST_F(Flash, HasNoGapWhereATriggersNextFrameIsLitToo)
{
	flash.setTrigger("pattern", {{"pattern", "1 10 1 20 0 0 1 30 0 40"}, {"repeat", "2"}});
	rig.run(1s);

	const auto lit = rig.highsOfPin(0, 0);
	ASSERT_EQ(lit.size(), 2);
	EXPECT_NEAR(us(lit[1].length()), 60'000, 10);
}

TEST_F(Flash, OutlivesTheDaemonUntilAWriteWorksOrTheDeviceIsGone)
{
	strobe(10ms);
	int error = EIO;
	rig.disturb = [&](size_t, size_t pin) { return Disturbance{.error = pin == 0 ? error : 0}; };
	rig.kill();
	rig.run(10s);
	EXPECT_EQ(rig.microamps(), torchCurrent);
	EXPECT_FALSE(rig.guardHasExited());

	error = ENODEV;
	rig.run(10ms);
	EXPECT_TRUE(rig.guardHasExited());
}

TEST_F(Flash, IsLitNoMoreOnceTheGuardHasLeft)
{
	rig.kill();
	rig.run(5ms);
	ASSERT_TRUE(rig.guardHasExited());

	rig.freeze(false);
	flash.torchOn(0ms, {});
	rig.run(50ms);
	EXPECT_TRUE(rig.highsOfPin(0, 0).empty());
}

TEST_F(Flash, KeepsTryingSelWhileTfBlocks)
{
	strobe(10ms);
	rig.freeze(true);
	rig.disturb = [&, writable = rig.now() + 20ms](size_t, size_t pin) {
		return pin == 0 ? Disturbance{.blocked = 1s}
		                : Disturbance{.error = rig.now() < writable ? EIO : 0};
	};
	rig.run(23ms);
	EXPECT_EQ(rig.microamps(), torchCurrent);
}

TEST_F(Flash, LowersSelAgainAfterALateRiseWhileTfBlocks)
{
	rig.set(1);
	rig.disturb = [writes = 0](size_t, size_t pin) mutable {
		if (pin == 0)
			return Disturbance{.blocked = 1s};
		return Disturbance{.blocked = writes++ == 0 ? 20ms : 0ms};
	};
	flash.strobe(10ms, {});
	rig.run(1ms);
	rig.freeze(true);
	rig.run(50ms);
	EXPECT_LT(rig.highs().at(0).length(), 3ms);
}

TEST_F(Flash, OutlivesTheDaemonForSelWhenOnlyTfIsGone)
{
	strobe(10ms);
	int error = EIO;
	rig.disturb = [&](size_t, size_t pin) {
		return Disturbance{.error = pin == 0 ? ENODEV : error};
	};
	rig.kill();
	rig.run(20ms);
	EXPECT_FALSE(rig.guardHasExited());

	error = 0;
	rig.run(3ms);
	EXPECT_EQ(rig.microamps(), torchCurrent);
	EXPECT_TRUE(rig.guardHasExited());
}

TEST_F(Flash, IsNotDimmedByWhatWasMeantForTheShotBefore)
{
	strobe(10ms);
	rig.freeze(true);
	rig.run(12'100us);
	rig.freeze(false);
	rig.run(100us);

	strobe(50ms);
	rig.run(100ms);
	EXPECT_NEAR(us(rig.highs().at(1).length()), 50'000, 10);
}

TEST_F(Flash, GoesOnWithABurstAfterTheGuardHasEndedOneShot)
{
	const Time start = rig.now() + 1ms;
	flash.strobeAt(start, 20ms, 2, 24ms);
	rig.run(10ms);
	rig.disturb = blockingOnce(5ms);
	rig.run(100ms);
	EXPECT_NEAR(us(rig.highs().at(1).end - start), 44'000, 10);
}

TEST(Guard, DarkensSoftwarePwmThatStopsInAHighPhase)
{
	for (const bool killed : {false, true}) {
		Rig rig({limitedWave});
		rig.set(rig.led().maxBrightness());
		rig.run(101ms);
		ASSERT_EQ(rig.changes.back().value, 1);
		killed ? rig.kill() : rig.freeze(true);
		rig.run(killed ? 1ms : 60ms);
		EXPECT_EQ(rig.changes.back().value, 0);

		rig.freeze(killed);
		rig.run(100ms);
		EXPECT_NEAR(static_cast<double>(rig.microamps()), killed ? 0 : 10000, 20);
		EXPECT_EQ(rig.chip().violations(), 0);
	}
}

TEST(Guard, KeepsTryingSoftwarePwmWhoseLineFailsWhileHigh)
{
	Rig rig({limitedWave});
	rig.set(100);
	rig.run(100'500us);
	rig.disturb = failEveryWrite;
	rig.run(20ms);
	ASSERT_EQ(rig.changes.back().value, 1);

	rig.disturb = nullptr;
	rig.run(3ms);
	EXPECT_EQ(rig.changes.back().value, 0);
}

TEST(Guard, LeavesASteadyLevelOfSoftwarePwmAlone)
{
	Rig rig({with(g5920, R"("dimming": "pwm")")});
	rig.set(100);
	rig.run(20ms);
	rig.set(rig.led().maxBrightness());
	rig.changes.clear();
	rig.run(1s);
	EXPECT_TRUE(rig.changes.empty());
	EXPECT_EQ(rig.microamps(), 20000);
}

TEST(Guard, OutlivesTheDaemonUntilASteadyLevelOfSoftwarePwmIsDark)
{
	Rig rig({R"("chip": "pwm", "lines": { "pwm": "A" })"});
	rig.set(rig.led().maxBrightness());
	rig.disturb = failEveryWrite;
	rig.kill();
	rig.run(100ms);
	EXPECT_FALSE(rig.guardHasExited());

	rig.disturb = nullptr;
	rig.run(50ms);
	EXPECT_EQ(rig.microamps(), 0);
	EXPECT_TRUE(rig.guardHasExited());
}

TEST_F(Flash, LowersSelAtADeadlineThatWasConfirmedWhileTheWatchdogHungOnTf)
{
	// The shot fires just before the torch ends, and its write returns just after the watchdog has
	// begun to cut the torch.
	flash.torchOn(20ms, {});
	flash.strobeAt(rig.now() + 19ms, 30ms, 1, {});
	rig.run(18ms);
	rig.disturb = [slowSel = blockingOnce(3500us)](size_t led, size_t pin) mutable {
		return pin == 0 ? Disturbance{.blocked = 1h} : slowSel(led, pin);
	};
	rig.run(10ms);
	EXPECT_EQ(rig.microamps(), flashCurrent);
	rig.run(30ms);
	EXPECT_EQ(rig.microamps(), torchCurrent);
}

} // namespace ledpulse::test
