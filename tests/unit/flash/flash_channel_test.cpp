// SPDX-License-Identifier: MIT

// When the shots of a flash reach the lines.

#include "flash_rig.h"

namespace ledpulse::test {

TEST_F(Flash, SettlesSelBeforeTfRisesAndDropsTfFirst)
{
	EXPECT_TRUE(strobe(10ms).ok());
	EXPECT_EQ(rig.microamps(), flashCurrent);
	rig.run(20ms);

	std::vector<std::pair<size_t, double>> order;
	order.reserve(rig.changes.size());
	for (const PinChange &change : rig.changes)
		order.emplace_back(change.pin, change.value);
	EXPECT_EQ(order, (decltype(order){{1, 1}, {0, 1}, {0, 0}, {1, 0}}));
	EXPECT_EQ(rig.chip().violations(), 0);

	const Span lit = rig.highs().at(0);
	EXPECT_NEAR(us(lit.length()), 10'000, 2);
	EXPECT_THAT(outcomes, ElementsAre(Outcome::Done));
	EXPECT_NEAR(us(shots[0].on - lit.start), 1, 1);
	EXPECT_NEAR(us(shots[0].off - lit.end), 1, 1);
}

TEST_F(Flash, EndsAShotOfFullLengthWithinTheLimit)
{
	strobe(0us);
	rig.run(1s);
	EXPECT_LE(rig.highs().at(0).length(), 300ms);
	EXPECT_GE(rig.highs().at(0).length(), 299ms);
}

TEST_F(Flash, DoesNotDriftOverALongBurst)
{
	const Time start = rig.now() + 5ms;
	flash.strobeAt(start, 3ms, 1000, 33'333us);
	rig.run(34s);

	ASSERT_EQ(rig.highs().size(), 1000);
	EXPECT_NEAR(us(rig.highs().back().start - (start + 999 * 33'333us)), 1, 1);
	EXPECT_EQ(outcomes, std::vector(1000, Outcome::Done));
}

TEST_F(Flash, KeepsTheEndOfALateShotAndMissesOneThatIsPastUse)
{
	const Time start = rig.now() + 5ms;
	flash.strobeAt(start, 10ms, 3, 100ms);
	rig.runUntil(start - 2ms);
	rig.clock.time = start + 4ms;
	rig.runUntil(start + 98ms);
	rig.clock.time = start + 106ms;
	rig.run(200ms);

	EXPECT_THAT(outcomes, ElementsAre(Outcome::Done, Outcome::Missed, Outcome::Done));
	EXPECT_EQ(shots[1].on, Time());
	ASSERT_EQ(rig.highs().size(), 2);
	EXPECT_NEAR(us(rig.highs()[0].end - start), 10'000, 2);
	EXPECT_NEAR(us(rig.highs()[1].start - start), 200'000, 2);
}

TEST_F(Flash, MissesAShotWhenTheStallComesAfterSelHasRisen)
{
	rig.disturb = [](size_t, size_t pin) { return Disturbance{.after = pin == 1 ? 20ms : 0ms}; };
	flash.strobeAt(rig.now() + 5ms, 10ms, 1, {});
	rig.run(100ms);

	EXPECT_THAT(outcomes, ElementsAre(Outcome::Missed));
	EXPECT_TRUE(rig.highsOfPin(0, 0).empty());
	EXPECT_EQ(rig.changes.back().value, 0);
}

TEST_F(Flash, FiresFromTheTimestampOfEachTriggerEdge)
{
	rig.trigger(rig.now() - 1ms);
	EXPECT_TRUE(arm(2ms, 5ms, 2).ok());

	const Time first = rig.now() + 10ms;
	for (int frame = 0; frame < 3; frame++)
		rig.trigger(first + frame * 33ms);
	rig.runUntil(first - 1ms);
	rig.clock.time = first + 1ms;
	rig.run(200ms);

	ASSERT_EQ(rig.highs().size(), 2);
	EXPECT_NEAR(us(rig.highs()[0].start - first), 2000, 2);
	EXPECT_NEAR(us(rig.highs()[1].start - first), 35'000, 2);
}

TEST_F(Flash, IsNotExtendedByATriggerEdgeInMidShot)
{
	arm(0ms, 10ms, 2);
	rig.trigger(rig.now() + 1ms);
	rig.trigger(rig.now() + 9ms);
	rig.run(100ms);

	EXPECT_THAT(outcomes, ElementsAre(Outcome::Done, Outcome::Missed));
	ASSERT_EQ(rig.highs().size(), 1);
	EXPECT_NEAR(us(rig.highs()[0].length()), 10'000, 1);
}

TEST_F(Flash, LosesNoTriggerEdgeDuringALongDelay)
{
	arm(500ms, 1ms, 40);
	const Time first = rig.now() + 1ms;
	for (int frame = 0; frame < 40; frame++)
		rig.trigger(first + frame * 10ms);
	rig.run(1s);

	ASSERT_EQ(rig.highs().size(), 40);
	EXPECT_NEAR(us(rig.highs().back().start - first), 890'000, 2);
}

TEST_F(Flash, DisarmsAfterTenSecondsWithoutAnEdge)
{
	arm(0ms, 1ms, 2);
	rig.run(9990ms);
	EXPECT_TRUE(outcomes.empty());

	rig.trigger(rig.now() + 20ms);
	rig.run(1s);
	EXPECT_THAT(outcomes, ElementsAre(Outcome::Missed, Outcome::Missed));
	EXPECT_TRUE(rig.changes.empty());
}

TEST_F(Flash, ReportsATriggerLineThatIsGone)
{
	arm(0ms, 1ms, 1);
	rig.triggerError = ENODEV;
	rig.run(1ms);

	EXPECT_THAT(outcomes, ElementsAre(Outcome::Stopped));
	EXPECT_THAT(flash.fault(),
	            testing::Optional(testing::Property(&led::RequestError::what,
	                                                HasSubstr(R"(cannot read line "SYNC")"))));
}

TEST_F(Flash, FallsBackToTheTorchCurrentAndKeepsTryingWhileTfIsStuck)
{
	strobe(10ms);
	rig.disturb = [](size_t, size_t pin) { return Disturbance{.error = pin == 0 ? EIO : 0}; };
	rig.run(20ms);

	EXPECT_EQ(rig.microamps(), torchCurrent);
	EXPECT_THAT(outcomes, ElementsAre(Outcome::Stopped));
	EXPECT_EQ(shots[0].off, Time());
	EXPECT_EQ(strobe(1ms).reason, Reason::Hardware);
	EXPECT_EQ(stop().reason, Reason::Hardware);

	rig.disturb = nullptr;
	rig.run(50ms);
	EXPECT_EQ(rig.microamps(), 0);
	EXPECT_TRUE(flash.fault());
	EXPECT_TRUE(strobe(1ms).ok());
	EXPECT_FALSE(flash.fault());
}

TEST_F(Flash, NeverRaisesTfIfSelCouldNotBeSet)
{
	rig.disturb = [](size_t, size_t pin) { return Disturbance{.error = pin == 1 ? EIO : 0}; };
	EXPECT_EQ(strobe(10ms).reason, Reason::Hardware);
	EXPECT_EQ(rig.set(1).reason, Reason::Hardware);
	rig.run(1s);
	EXPECT_TRUE(rig.changes.empty());
}

TEST_F(Flash, ReportsTheGuardsTimeAndRelightsATorchThatIsStillWanted)
{
	rig.set(1);
	strobe(10ms);

	rig.freeze(true);
	rig.run(62ms);
	EXPECT_EQ(rig.microamps(), 0);
	rig.freeze(false);
	rig.run(1ms);

	EXPECT_NEAR(us(rig.highs().at(0).length()), 12'000, 5);
	EXPECT_NEAR(us(shots.at(0).off - rig.highs().at(0).end), 2, 2);
	EXPECT_EQ(rig.microamps(), torchCurrent);
}

} // namespace ledpulse::test
