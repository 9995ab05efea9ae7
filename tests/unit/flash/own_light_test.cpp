// SPDX-License-Identifier: MIT

// A client can end or move its own light and no other, and asking for less light never gives more.

#include "flash_rig.h"

namespace ledpulse::test {

namespace {

class OwnLight : public Flash
{
protected:
	Answer cancel(const char *caller, uint32_t id)
	{
		return rig.ask([&](const auto &done) { flash.cancel(caller, id, done); });
	}

	Answer release(const char *caller)
	{
		return rig.ask([&](const auto &done) { flash.releaseTorch(caller, done); });
	}

	uint32_t strobeFor(const char *caller)
	{
		rig.ask([&](const auto &done) { flash.strobe(100ms, done, caller); });
		return flash.requestId();
	}

	double torchUs() { return us(rig.highsOfPin(0, 0).back().length()); }
};

} // namespace

TEST_F(OwnLight, CancelEndsOnlyTheRequestThatItNames)
{
	const uint32_t old = strobeFor("a");
	EXPECT_TRUE(cancel("a", old).ok());
	EXPECT_EQ(rig.microamps(), 0);

	strobeFor("b");
	for (const uint32_t id : {old, 0U, old + 2})
		EXPECT_TRUE(cancel("a", id).ok());
	rig.run(10ms);
	EXPECT_EQ(rig.microamps(), flashCurrent);

	cancel("b", 0);
	EXPECT_EQ(rig.microamps(), 0);
}

TEST_F(OwnLight, AnIdFromAnEarlierRunEndsNothing)
{
	const uint32_t stale = strobeFor("a");
	Rig restarted({flashChip}, "", {.clock = rig.clock});
	restarted.flash().strobe(100ms, {}, "b");
	restarted.flash().cancel("a", stale, {});
	restarted.run(10ms);
	EXPECT_EQ(restarted.microamps(), flashCurrent);
}

TEST_F(OwnLight, ARequestWithACountOutlivesItsCallerAndIsNoRepeat)
{
	const uint32_t id = flash.strobeAt(rig.now() + 5ms, 1ms, 3, 20ms, "a");
	EXPECT_EQ(rejectionOf([&] { flash.repeat("a", rig.now() + 9ms, 1ms, 20ms); }), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { flash.move("a", id, rig.now() + 9ms, 1ms, 20ms); }),
	          Reason::InvalidArgs);
	flash.releaseHolder("a");
	rig.run(100ms);
	EXPECT_EQ(rig.highs().size(), 3);
}

TEST_F(OwnLight, MoveIsForTheOwnerAndNeverStartsAnew)
{
	const Time start = rig.now() + 5ms;
	const uint32_t id = flash.repeat("a", start, 1ms, 20ms);
	EXPECT_EQ(rejectionOf([&] { flash.move("b", id, start + 1ms, 1ms, 20ms); }),
	          Reason::InvalidArgs);
	flash.move("a", id, start + 23ms, 1ms, 20ms);
	rig.run(40ms);
	ASSERT_EQ(rig.highs().size(), 2);
	EXPECT_NEAR(us(rig.highs()[1].start - start), 23'000, 5);

	flash.stop({});
	for (int moment = 0; moment < 2; moment++) {
		EXPECT_EQ(rejectionOf([&] { flash.move("a", id, rig.now() + 5ms, 1ms, 20ms); }),
		          Reason::Ended);
		rig.run(50ms);
	}
	EXPECT_EQ(rig.highs().size(), 2);
}

TEST_F(OwnLight, ReleaseLeavesTheTorchToItsOtherHolders)
{
	flash.hold("a", {});
	flash.hold("b", {});
	for (const char *caller : {"a", "a", "c"})
		EXPECT_TRUE(release(caller).ok());
	rig.run(10ms);
	EXPECT_EQ(rig.microamps(), torchCurrent);
	release("b");
	EXPECT_EQ(rig.microamps(), 0);
}

TEST_F(OwnLight, ReleaseEndsAnOnUnlessSomethingHasReplacedIt)
{
	const std::vector<std::function<void()>> replacements{
	    [&] { flash.torchOn(0ms, {}, "b"); },
	    [&] { flash.hold("b", {}); },
	    [&] { flash.setBrightness(1); },
	    [&] { flash.setTrigger("default-on", {}); },
	};
	for (const auto &replace : replacements) {
		flash.torchOn(0ms, {}, "a");
		replace();
		release("a");
		rig.run(10ms);
		EXPECT_EQ(rig.microamps(), torchCurrent);

		flash.torchOn(0ms, {}, "a");
		release("b");
		rig.run(10ms);
		EXPECT_EQ(rig.microamps(), torchCurrent);
		release("a");
		EXPECT_EQ(rig.microamps(), 0);
	}
}

TEST_F(OwnLight, AFadeToZeroEndsNoLaterThanTheTorchWouldHave)
{
	const std::vector<std::function<void()>> torchesOf50ms{
	    [&] { flash.torchOn(50ms, {}); },
	    [&] { flash.setTrigger("timer", {{"delay_on", "50"}, {"delay_off", "500"}}); },
	    [&] {
		    flash.setBrightness(1);
		    flash.fade(0, 50ms);
	    },
	};
	for (const auto &light : torchesOf50ms) {
		light();
		rig.run(10ms);
		flash.fade(0, 3s);
		rig.run(4s);
		EXPECT_NEAR(torchUs(), 50'000, 100);
	}

	flash.hold("a", {});
	flash.fade(0, 3s);
	rig.run(50ms);
	flash.releaseHolder("a");
	rig.run(1s);
	EXPECT_NEAR(torchUs(), 50'000, 100);
}

TEST_F(OwnLight, AStrobeThatWasNeverLitFailsEvenAfterAnEarlierShot)
{
	Rig two({flashChip, g5920});
	two.flash().strobe(1ms, {});
	two.run(20ms);
	two.disturb = blockingOnce(1s);
	two.led(1).setBrightness(1);
	two.run(1ms);

	Answer strobed;
	two.flash().strobe(1ms, strobed.completion());
	two.flash().stop({});
	two.await(strobed);
	two.run(2s);
	EXPECT_FALSE(strobed.ok());
	EXPECT_EQ(two.highs().size(), 1);
}

TEST_F(OwnLight, AFadeToZeroDoesNotRelightATorchThatHasJustReachedItsLimit)
{
	flash.torchOn(0ms, {});
	rig.run(199ms);
	// The request is read before the timer of the limit has run.
	rig.clock.time += 2ms;
	flash.fade(0, 3s);
	rig.run(4s);
	EXPECT_EQ(rig.highsOfPin(0, 0).size(), 1);
	EXPECT_LT(torchUs(), 205'000);
}

TEST_F(OwnLight, ACancelWhileTheThreadIsStuckLeavesAnotherClientItsTorch)
{
	Rig two({flashChip, g5920});
	two.flash().hold("b", {});
	two.flash().strobe(200ms, {}, "a");
	two.run(5ms);
	two.disturb = blockingOnce(1s);
	two.led(1).setBrightness(1);
	two.run(1ms);

	EXPECT_TRUE(two.ask([&](const auto &done) { two.flash().cancel("a", 0, done); }).ok());
	EXPECT_LT(two.highs().at(0).length(), 15ms);
	two.run(2s);
	EXPECT_EQ(two.microamps(), torchCurrent);
}

TEST_F(OwnLight, ATorchOrAShotThatCannotBeEndedIsNotCalledDark)
{
	for (const bool shot : {false, true}) {
		rig.ask([&](const auto &done) {
			shot ? flash.strobe(50ms, done) : flash.setBrightness(1, done);
		});
		rig.disturb = failEveryWrite;
		EXPECT_EQ(rig.set(0).reason, Reason::Hardware);
		rig.run(100ms);
		EXPECT_EQ(flash.actualBrightness(), 1);
		EXPECT_EQ(flash.strobing(), shot);

		rig.disturb = nullptr;
		rig.run(20ms);
		EXPECT_EQ(rig.microamps(), 0);
		EXPECT_EQ(flash.actualBrightness(), 0);
		EXPECT_FALSE(flash.strobing());
	}
}

TEST_F(OwnLight, ABlinkOfAKernelTriggerDoesNotOutrankAFaultThatIsNotYetReported)
{
	flash.setFromKernel(1);
	rig.disturb = failEveryWrite;
	rig.controller().realtimeScheduler().pass();
	rig.disturb = nullptr;

	flash.setFromKernel(1);
	rig.run(100ms);
	EXPECT_TRUE(rig.changes.empty());
	EXPECT_STREQ(flash.torchEndReason(), "fault");
}

} // namespace ledpulse::test
