// SPDX-License-Identifier: MIT

// The rules that FlashGate keeps for every request, and the budget that outlives a daemon.

#include "flash_rig.h"

namespace ledpulse::test {

namespace {

/// With the default limits of 300 ms and 10 %.
class Restart : public testing::Test
{
protected:
	/// Starts a daemon after the last one has been gone for \a pause.
	Rig &start(Duration pause = {})
	{
		Past past{rig ? rig->clock : FakeClock(), &budgetRecord};
		past.clock.time += pause;
		rig.reset();
		rig = std::make_unique<Rig>(Names{chip}, "", past);
		return *rig;
	}

	std::optional<Reason> strobe(Duration length)
	{
		return rejectionOf([&] { rig->flash().strobe(length, {}); });
	}

	const char *chip = flashChip;
	guard::BudgetRecord budgetRecord;
	std::unique_ptr<Rig> rig;
};

void failWritesFor(Rig &rig, Duration length)
{
	rig.disturb = failEveryWrite;
	rig.run(length);
	rig.disturb = nullptr;
}

} // namespace

TEST_F(Flash, CutsAShotThatWasAdmittedToWhatALateOneHasLeftOfTheBudget)
{
	// The two shots just fit the budget. The machine then stalls for 100 ms as the first is to end.
	const Time start = rig.now() + 1ms;
	flash.strobeAt(start, 200ms, 2, 810ms);
	rig.runUntil(start + 190ms);
	rig.clock.time = start + 280ms;
	rig.run(2s);

	const auto lit = rig.highs();
	ASSERT_EQ(lit.size(), 2);
	EXPECT_LE(lit[0].length() + lit[1].length(), 300ms + (lit[1].end - lit[0].start) / 10);
}

TEST_F(Flash, LightsNothingAfterAStallInTheLastSpinHasOutlastedTheShot)
{
	const Time start = rig.now() + 5ms;
	rig.clock.overrun = {start, start + 1500us};
	flash.strobeAt(start, 1ms, 1, {});
	rig.run(20ms);

	EXPECT_TRUE(rig.highs().empty());
	EXPECT_EQ(outcomes, std::vector{Outcome::Missed});
}

TEST_F(Flash, ChargesAllTheTimeForWhichItWasStuck)
{
	strobe(10ms);
	failWritesFor(rig, 250ms);
	rig.run(10ms);

	ASSERT_EQ(rig.microamps(), 0);
	EXPECT_EQ(rejectionOf([&] { strobe(100ms); }), Reason::NotReady);
	EXPECT_TRUE(strobe(50ms).ok());
}

TEST_F(Flash, PaysBackAnOverrunUpToTwiceTheLimit)
{
	strobe(10ms);
	failWritesFor(rig, 2s);

	// 600 ms are charged, which take 5.4 s to earn back at 10 %.
	rig.run(5s);
	EXPECT_EQ(rejectionOf([&] { strobe(300ms); }), Reason::NotReady);
	rig.run(500ms);
	EXPECT_TRUE(strobe(300ms).ok());
}

TEST_F(Flash, IsKnownToTheGuardBeforeTheWriteThatLightsIt)
{
	for (const bool torch : {false, true}) {
		rig.changes.clear();
		rig.disturb = [&](size_t, size_t pin) {
			rig.freeze(pin == 0 && rig.microamps() == 0);
			return Disturbance{};
		};
		torch ? flash.torchOn(10ms, {}) : flash.strobe(10ms, {});
		rig.run(5ms);
		rig.disturb = nullptr;
		rig.run(50ms);

		EXPECT_NEAR(us(rig.highsOfPin(0, 0).at(0).length()), 12'000, 10);
		EXPECT_EQ(rig.microamps(), 0);
		rig.freeze(false);
		rig.run(5ms);
	}
}

TEST_F(Flash, GivesTheGuardTheEndOfAShotThatASlowSelHasPutOff)
{
	rig.disturb = [&](size_t, size_t pin) {
		rig.freeze(pin == 0);
		return Disturbance{.before = pin == 1 ? 3ms : 0ms};
	};
	flash.strobe(10ms, {});
	rig.run(5ms);
	rig.disturb = nullptr;
	rig.run(50ms);

	EXPECT_NEAR(us(rig.highs().at(0).length()), 12'000, 10);
}

TEST_F(Flash, LetsSelSettleBeforeANewTorchFollowsAStoppedShot)
{
	rig.set(1);
	strobe(100ms);
	flash.stop({});
	flash.torchOff({});
	flash.torchOn(10ms, {});
	rig.run(50ms);

	const Time selFell = rig.highsOfPin(0, 1).at(0).end;
	EXPECT_GE(rig.highsOfPin(0, 0).at(1).start - selFell, 2us);
}

TEST_F(Flash, KeepsTheGuardsDeadlineUntilSelHasFallenBackToTheTorch)
{
	rig.set(1);
	strobe(10ms);
	rig.disturb = blockingOnce(100ms);
	rig.run(50ms);

	EXPECT_NEAR(us(rig.highs().at(0).length()), 12'000, 10);
}

TEST_F(Flash, LightsNothingWhileAWriteOfTheGuardsMayStillLand)
{
	strobe(10ms);
	rig.freeze(true);
	rig.disturb = blockingOnce(30ms);
	rig.run(20ms);
	rig.freeze(false);
	rig.run(1ms);

	EXPECT_TRUE(strobe(50ms).ok());
	rig.run(100ms);
	EXPECT_NEAR(us(rig.highs().at(1).length()), 50'000, 10);
}

TEST_F(Flash, DoesNotLightATorchThatRanOutWhileSelWasSlow)
{
	rig.disturb = [](size_t, size_t pin) { return Disturbance{.before = pin == 1 ? 20ms : 0ms}; };
	flash.resync();
	flash.torchOn(10ms, {});
	rig.run(200ms);
	EXPECT_TRUE(rig.highsOfPin(0, 0).empty());
}

TEST_F(Flash, DoesNotLightAShotThatWasStoppedWhileSelBlocked)
{
	rig.disturb = blockingOnce(20ms);
	flash.strobe(100ms, {});
	rig.run(5ms);
	stop();
	rig.run(200ms);
	EXPECT_TRUE(rig.highsOfPin(0, 0).empty());
}

TEST_F(Flash, IsLeftToTheGuardWhenOneWriteFailsAndTheNextBlocks)
{
	rig.set(1);
	rig.disturb = [writes = 0](size_t, size_t) mutable {
		writes++;
		return Disturbance{.error = writes == 1 ? EIO : 0, .blocked = writes == 2 ? 1s : 0s};
	};
	flash.strobe(100ms, {});
	rig.run(3ms);
	EXPECT_EQ(rig.microamps(), 0);
}

TEST_F(Flash, EndsATorchThatRunsOutBeneathAPrimedShot)
{
	const Time end = rig.now() + 10ms;
	flash.torchOn(10ms, {});
	flash.strobeAt(end + 40us, 10ms, 1, {});
	rig.run(50ms);

	EXPECT_NEAR(us(rig.highsOfPin(0, 0).at(0).end - end), 0, 10);
	EXPECT_EQ(rig.highs().size(), 1);
}

TEST_F(Flash, NeverLightsAnOverdueTorchThatNobodyWaitsFor)
{
	// The torch is requested while an earlier command is under way, and its first write blocks.
	rig.disturb = [writes = 0](size_t, size_t) mutable {
		writes++;
		if (writes == 1)
			return Disturbance{.blocked = 10ms};
		return Disturbance{.blocked = writes == 3 ? 150ms : 0ms};
	};
	flash.resync();
	rig.run(1ms);
	flash.resync();
	flash.torchOn(0ms, {});
	rig.run(300ms);
	EXPECT_TRUE(rig.highsOfPin(0, 0).empty());
}

TEST_F(Restart, KeepsTheBudgetOfALampToo)
{
	chip = lampChip;
	start();
	strobe(300ms);
	rig->run(310ms);
	start();
	EXPECT_EQ(strobe(100ms), Reason::NotReady);
}

TEST_F(Restart, DoesNotRefillTheBudget)
{
	for (const bool killed : {false, true}) {
		start(10s);
		ASSERT_EQ(strobe(300ms), std::nullopt);
		rig->run(310ms);
		killed ? rig->kill() : void(rig->close());

		start();
		EXPECT_EQ(strobe(100ms), Reason::NotReady);
		rig->run(2700ms);
		EXPECT_EQ(strobe(300ms), std::nullopt);
		rig->run(310ms);
	}
}

TEST_F(Restart, ChargesAShotUntilTheGuardEndedIt)
{
	for (int round = 0; round < 2; round++) {
		start(10s);
		strobe(300ms);
		rig->run(200ms);
		rig->kill();
		rig->run(100ms);

		start();
		EXPECT_EQ(strobe(170ms), Reason::NotReady);
		EXPECT_EQ(strobe(140ms), std::nullopt);
		rig->run(150ms);
	}
}

TEST_F(Restart, ChargesAShotThatNobodyEndedUntilTheLinesAreTaken)
{
	start();
	strobe(10ms);
	rig->run(1ms);

	start(280ms);
	EXPECT_EQ(strobe(100ms), Reason::NotReady);
}

TEST_F(Restart, TakesNoMoreDebtFromABudgetRecordThanTheLimitsAllow)
{
	budgetRecord.fullAt = never;
	start().run(9s);
	EXPECT_EQ(strobe(300ms), std::nullopt);
}

} // namespace ledpulse::test
