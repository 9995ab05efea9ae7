// SPDX-License-Identifier: MIT

// What a flash LED allows, and what ends a torch.

#include "flash_rig.h"

namespace ledpulse::test {

TEST_F(Flash, RejectsWhatIsOutOfRangeAndMovesNoLine)
{
	const Time soon = rig.now() + 10ms;
	const auto at = [&](Time start, Duration length, unsigned count, Duration period) {
		return rejectionOf([&] { flash.strobeAt(start, length, count, period); });
	};

	EXPECT_EQ(errorOf([&] { strobe(300'001us); }),
	          "led0: a duration of 300001 us is above the limit of 300000 us");
	EXPECT_EQ(at(rig.now() - 1us, 1ms, 1, {}), Reason::TooLate);
	EXPECT_THAT(errorOf([&] { flash.strobeAt(Time(1'700'000'000s), 1ms, 1, {}); }),
	            HasSubstr("wrong clock"));
	EXPECT_EQ(at(never, 1ms, 1, {}), Reason::InvalidArgs);
	EXPECT_EQ(at(soon, 1ms, 0, 10ms), Reason::InvalidArgs);
	EXPECT_EQ(at(soon, 1ms, 1001, 10ms), Reason::InvalidArgs);
	EXPECT_EQ(at(soon, 10ms, 2, 10ms), Reason::InvalidArgs);
	EXPECT_EQ(at(soon, 100ms, 10, 200ms), Reason::InvalidArgs);
	EXPECT_EQ(rejectionOf([&] { arm(0ms, 100ms, 4); }), Reason::InvalidArgs);
	EXPECT_EQ(rejectionOf([&] { flash.torchOn(201ms, {}); }), Reason::InvalidArgs);

	rig.run(1s);
	EXPECT_TRUE(rig.changes.empty());
}

TEST_F(Flash, IsNotExtendedByASecondRequest)
{
	strobe(50ms);
	rig.run(40ms);
	EXPECT_EQ(rejectionOf([&] { strobe(50ms); }), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { flash.strobeAt(rig.now() + 1ms, 50ms, 1, {}); }), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { arm(0ms, 50ms, 1); }), Reason::Busy);

	rig.run(1s);
	ASSERT_EQ(rig.highs().size(), 1);
	EXPECT_NEAR(us(rig.highs()[0].length()), 50'000, 2);
}

TEST_F(Flash, LetsAMainFlashFollowAPreFlashButNotAThird)
{
	strobe(20ms);
	rig.run(21ms);
	EXPECT_TRUE(strobe(0us).ok());
	rig.run(301ms);

	// 320 ms are spent. Another 300 ms fit once 300 ms + 10 % of the whole span reach 620 ms.
	const Time ready = flash.readyAt();
	EXPECT_NEAR(us(ready - rig.highs()[0].start), 2'900'000, 1000);
	EXPECT_THAT(errorOf([&] { strobe(0us); }),
	            HasSubstr(fmt::format("fits from {} ns", toNs(ready))));
	EXPECT_EQ(rejectionOf([&] { flash.strobeAt(ready - 1us, 0us, 1, {}); }), Reason::NotReady);

	flash.strobeAt(ready, 0us, 1, {});
	rig.run(4s);
	EXPECT_GE(rig.highs().at(2).length(), 299ms);
}

TEST_F(Flash, GivesAFloodNoMoreThanItsDuty)
{
	const Time start = rig.now();
	while (rig.now() < start + 10s) {
		rejectionOf([&] { strobe(7ms); });
		rig.run(1ms);
	}

	Duration total{};
	for (const Span &lit : rig.highs())
		total += lit.length();
	EXPECT_LE(total, 1300ms);
	EXPECT_GE(total, 1280ms);
}

TEST_F(Flash, EndsTheShotAndTheRestOfTheBurstOnStop)
{
	flash.strobeAt(rig.now() + 1ms, 10ms, 3, 100ms);
	rig.run(105ms);
	EXPECT_TRUE(stop().ok());
	EXPECT_EQ(rig.microamps(), 0);

	rig.run(1s);
	EXPECT_EQ(rig.highs().size(), 2);
	EXPECT_THAT(outcomes, ElementsAre(Outcome::Done, Outcome::Stopped, Outcome::Stopped));
}

TEST_F(Flash, AnswersAStrobeThatIsStoppedBeforeItIsLit)
{
	Answer answer;
	flash.strobe(10ms, answer.completion());
	stop();

	EXPECT_EQ(answer.reason, Reason::Busy);
	EXPECT_THAT(outcomes, ElementsAre(Outcome::Stopped));
	EXPECT_TRUE(rig.changes.empty());
}

TEST_F(Flash, TakesOverFromTheTorchWithoutAGap)
{
	rig.set(1);
	strobe(10ms);
	EXPECT_EQ(rig.microamps(), flashCurrent);
	rig.run(11ms);
	EXPECT_EQ(rig.microamps(), torchCurrent);
	EXPECT_EQ(rig.highsOfPin(0, 0).size(), 1);
}

TEST_F(Flash, EndsAnyTorchAtTheLimitHoweverOftenItIsAskedFor)
{
	const std::vector<std::function<void()>> routes{
	    [&] { flash.torchOn(0ms, {}); },
	    [&] { flash.torchOn(150ms, {}); },
	    [&] { flash.hold(":1.1", {}); },
	    [&] { flash.setBrightness(1); },
	    [&] { flash.fade(1, 0ms); },
	    [&] { flash.setTrigger("default-on", {}); },
	    [&] { flash.setTrigger("timer", {{"delay_on", "5000"}}); },
	};

	for (const auto &route : routes) {
		rig.changes.clear();
		route();
		rig.run(120ms);
		route();
		rig.run(2s);

		ASSERT_EQ(rig.highsOfPin(0, 0).size(), 1);
		EXPECT_NEAR(us(rig.highsOfPin(0, 0)[0].length()), 200'000, 5);
		EXPECT_TRUE(rig.highsOfPin(0, 1).empty());
		EXPECT_EQ(flash.brightness(), 0);
	}
}

TEST_F(Flash, DoesNotMergeTwoTorchesPastTheLimit)
{
	rig.set(1);
	rig.run(150ms);
	flash.torchOff();
	rig.set(1);
	rig.run(1s);

	ASSERT_EQ(rig.highsOfPin(0, 0).size(), 2);
	EXPECT_LE(rig.highsOfPin(0, 0)[1].length(), 200'005us);
}

TEST_F(Flash, LeavesNoTorchLitForGoodAfterATriggerThatDoesNothing)
{
	for (const char *trigger : {"none", "transient", "pattern", "oneshot"}) {
		flash.torchOn(20ms, {});
		flash.setTrigger(trigger, {});
		rig.run(21ms);
		EXPECT_EQ(rig.microamps(), 0) << trigger;

		flash.hold(":1.1", {});
		flash.setTrigger(trigger, {});
		flash.releaseHolder(":1.1");
		rig.run(1ms);
		EXPECT_EQ(rig.microamps(), 0) << trigger;
	}
}

TEST_F(Flash, LightsATorchThatIsAskedForAgainBeforeItsFaultIsKnown)
{
	flash.torchOn(0ms, {});
	rig.disturb = failEveryWrite;
	rig.controller().realtimeScheduler().pass();
	rig.disturb = nullptr;

	EXPECT_TRUE(rig.ask([&](const auto &done) { flash.torchOn(0ms, done); }).ok());
	EXPECT_EQ(rig.microamps(), torchCurrent);
}

TEST_F(Flash, LightsNothingLaterThatWasAskedForWhileItHadToBeDark)
{
	flash.setBlanked(true);
	EXPECT_EQ(rejectionOf([&] { flash.torchOn(0ms, {}); }), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { flash.hold(":1.1", {}); }), Reason::Busy);
	flash.setBlanked(false);

	flash.suspend({});
	EXPECT_EQ(rejectionOf([&] { flash.setBrightness(1); }), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { flash.fade(1, 1ms); }), Reason::Busy);
	EXPECT_EQ(rejectionOf([&] { flash.setTrigger("default-on", {}); }), Reason::Busy);
	flash.resume();
	rig.run(1s);
	EXPECT_TRUE(rig.changes.empty());
}

TEST_F(Flash, KeepsATorchUntilItsLastHolderLeavesOrARequestReplacesIt)
{
	flash.hold(":1.1", {});
	flash.hold(":1.2", {});
	flash.releaseHolder(":1.2");
	rig.run(1ms);
	EXPECT_EQ(rig.microamps(), torchCurrent);
	flash.releaseHolder(":1.1");
	rig.run(1ms);
	EXPECT_EQ(rig.microamps(), 0);

	flash.hold(":1.3", {});
	flash.torchOn(0ms, {});
	flash.releaseHolder(":1.3");
	rig.run(1ms);
	EXPECT_EQ(rig.microamps(), torchCurrent);
}

namespace {

enum class Operation : uint8_t { TimedTorch, Torch, Strobe, Off, Stop, Zero, Wait, Count };

/// What the interface promises, in whole milliseconds.
struct FlashModel {
	void apply(Operation operation)
	{
		if (operation == Operation::TimedTorch || operation == Operation::Torch) {
			torchSince = now < torchUntil ? torchSince : now;
			torchUntil =
			    std::min(torchSince + 100, operation == Operation::Torch ? INT_MAX : now + 45);
		}
		if (operation == Operation::Strobe && now >= flashUntil)
			flashUntil = now + 75;
		if (operation == Operation::Off || operation == Operation::Zero)
			torchUntil = now;
		if (operation == Operation::Stop || operation == Operation::Zero)
			flashUntil = now;
	}

	int64_t current() const
	{
		if (now < flashUntil)
			return flashCurrent;
		return now < torchUntil ? torchCurrent : 0;
	}

	int now = 0;
	int torchSince = 0;
	int torchUntil = 0;
	int flashUntil = 0;
};

void perform(flash::FlashLed &flash, Operation operation)
{
	if (operation == Operation::TimedTorch || operation == Operation::Torch)
		flash.torchOn(operation == Operation::Torch ? 0ms : 45ms, {});
	else if (operation == Operation::Strobe)
		rejectionOf([&] { flash.strobe(75ms, {}); });
	else if (operation == Operation::Off)
		flash.torchOff();
	else if (operation == Operation::Stop)
		flash.stop({});
	else if (operation == Operation::Zero)
		flash.setBrightness(0);
}

} // namespace

TEST(FlashOrderings, NoStaleTimerTouchesALaterOperation)
{
	constexpr auto kinds = static_cast<unsigned>(Operation::Count);
	Rig rig({with(flashChip, R"("torch_max_timeout_ms": 100, "flash_max_duty_percent": 100)")});

	for (unsigned sequence = 0; sequence < kinds * kinds * kinds * kinds * kinds; sequence++) {
		FlashModel model;
		const Time start = rig.now();
		// Five operations 30 ms apart, and then time for whatever is left to run out.
		for (unsigned step = 0, rest = sequence; step < 9; step++, rest /= kinds) {
			const auto operation =
			    step < 5 ? static_cast<Operation>(rest % kinds) : Operation::Wait;
			perform(rig.flash(), operation);
			model.apply(operation);

			for (const int later : {1, 29}) {
				model.now += later;
				rig.runUntil(start + 1ms * model.now);
				ASSERT_EQ(rig.microamps(), model.current())
				    << "sequence " << sequence << " at " << model.now << " ms";
			}
		}
		rig.changes.clear();
	}
}

} // namespace ledpulse::test
