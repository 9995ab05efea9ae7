// SPDX-License-Identifier: MIT

// Every caller is answered in time, whatever the threads are doing.

#include "flash_rig.h"

namespace ledpulse::test {

namespace {

std::string indicatorOn(const char *chip, unsigned offset)
{
	return fmt::format(R"("chip": "gpio", "lines": {{ "en": {{ "chip": "{}", "offset": {} }} }})",
	                   chip, offset);
}

} // namespace

TEST(PendingReplies, ADeviceThatHangsHoldsUpOnlyItsOwnLeds)
{
	Rig rig({indicatorOn("expander", 0), indicatorOn("expander", 1), indicatorOn("soc", 0), g5920,
	         flashChip,
	         R"("chip": "g5920", "dimming": "pwm", "lines": { "en": { "pwm": "one.pwm" } })"});
	rig.set(1, 4);
	rig.disturb = [](size_t led, size_t) { return Disturbance{.blocked = led == 0 ? 1s : 0s}; };
	rig.led(0).setBrightness(1);
	rig.run(1ms);

	const Time start = rig.now();
	EXPECT_TRUE(rig.set(0, 4).ok());
	EXPECT_LT(rig.highsOfPin(4, 0).at(0).end - start, 10us);
	for (const size_t led : {2U, 3U, 5U}) {
		EXPECT_TRUE(rig.set(1, led).ok());
		EXPECT_EQ(rig.changes.back().led, led);
	}
	EXPECT_LT(rig.now() - start, 5ms);

	const Answer neighbour = rig.set(1, 1);
	EXPECT_EQ(neighbour.reason, Reason::Hardware);
	EXPECT_THAT(neighbour.message, HasSubstr(R"(line 0 of "expander" (led0.en) does not return)"));
	EXPECT_LT(rig.now() - start, 125ms);
	EXPECT_TRUE(rig.led(0).fault()) << "nobody waits for it, and still it is late";

	rig.run(1s);
	EXPECT_EQ(rig.highs(1).size(), 1);
	EXPECT_FALSE(rig.led(0).fault() || rig.led(1).fault());
}

TEST(PendingReplies, EachOfManyIsAnsweredWithinItsOwnTime)
{
	Rig rig({g5920, zled7022});
	rig.disturb = [](size_t led, size_t) { return Disturbance{.blocked = led == 0 ? 1s : 0s}; };
	rig.led(0).setBrightness(3);

	unsigned answers = 0;
	for (int call = 0; call < 50; call++) {
		rig.run(7ms);
		rig.led(1).setBrightness(2, [&, asked = rig.now()](const led::RequestError *error) {
			answers += error ? 1 : 0;
			EXPECT_NEAR(us(rig.now() - asked), 120'000, 5000);
		});
	}
	rig.run(130ms);
	EXPECT_EQ(answers, 50);
}

TEST(PendingReplies, AFreezeOfTheWholeDaemonIsNoReasonToReject)
{
	for (const Duration length : {125ms, 1000ms}) {
		Rig rig({g5920});
		Answer answer;
		rig.led().setBrightness(16, answer.completion());
		rig.freeze(true);
		rig.run(length);
		rig.freeze(false);
		rig.await(answer);

		EXPECT_TRUE(answer.ok());
		EXPECT_EQ(rig.microamps(), 10000);
	}
}

TEST(PendingReplies, ALightThatWasRejectedAsOverdueNeverComes)
{
	Rig rig({flashChip, g5920});
	for (const bool torch : {false, true}) {
		rig.disturb = [writes = 0](size_t, size_t) mutable {
			return Disturbance{.blocked = writes++ ? 0s : 1s};
		};
		rig.led(1).setBrightness(torch ? 3 : 4);
		rig.run(1ms);

		const auto request = [&](const auto &done) {
			torch ? rig.flash().torchOn(0ms, done) : rig.flash().strobe(10ms, done);
		};
		EXPECT_EQ(rig.ask(request).reason, Reason::Hardware);
		rig.run(2s);
		EXPECT_TRUE(rig.highsOfPin(0, 0).empty());
	}
}

} // namespace ledpulse::test
