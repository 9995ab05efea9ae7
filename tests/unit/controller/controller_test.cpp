// SPDX-License-Identifier: MIT

// A device whose writes can sleep holds up only its own LEDs.

#include "rig.h"

namespace ledpulse::test {

namespace {

constexpr const char *flashOnExpander = R"("chip": "gpio-flash", "torch": true,
	"lines": { "en": { "chip": "i2c-1", "offset": 0 }, "trigger": "SYNC" })";
constexpr const char *pwmOnExpander =
    R"("chip": "pwm", "lines": { "pwm": { "chip": "i2c-1", "offset": 0 } })";
constexpr const char *pwmOnOtherExpander =
    R"("chip": "pwm", "lines": { "pwm": { "chip": "i2c-2", "offset": 0 } })";

} // namespace

TEST(SleepingDevice, ThatHangsHoldsUpNoOtherLed)
{
	for (const char *hanging : {flashOnExpander, pwmOnExpander}) {
		Rig rig({hanging, g5920, flashChip, pwmOnOtherExpander});
		rig.disturb = [](size_t led, size_t) { return Disturbance{.blocked = led == 0 ? 1h : 0h}; };
		rig.led().setBrightness((rig.led().maxBrightness() + 1) / 2);
		rig.run(10ms);

		EXPECT_TRUE(rig.set(16, 1).ok());
		EXPECT_EQ(rig.microamps(1), 10'000);
		rig.flash(2).strobeAt(rig.now() + 5ms, 1ms, 1, {});
		EXPECT_TRUE(rig.set(128, 3).ok());
		rig.run(100ms);
		ASSERT_EQ(rig.highs(2).size(), 1);
		EXPECT_NEAR(us(rig.highs(2)[0].length()), 1000, 10);
		EXPECT_GT(rig.highs(3).size(), 10);
	}
}

TEST(SleepingDevice, SharesATriggerLineWithAFlashOnAnotherThread)
{
	for (const bool hangs : {false, true}) {
		Rig rig({flashOnExpander, flashChip});
		rig.disturb = [=](size_t led, size_t) {
			return Disturbance{.blocked = hangs && led == 0 ? 1h : 0h};
		};
		rig.flash(0).followTrigger("a", 1ms, 1ms, {});
		rig.flash(1).followTrigger("b", 2ms, 1ms, {});
		for (int frame = 1; frame <= 40; frame++)
			rig.trigger(rig.now() + frame * 20ms);
		rig.run(1s);

		EXPECT_EQ(rig.highs(0).size(), hangs ? 0 : 40);
		EXPECT_EQ(rig.highs(1).size(), 40);
	}
}

} // namespace ledpulse::test
