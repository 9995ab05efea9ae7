// SPDX-License-Identifier: MIT
#include "flash/interlock.h"

#include "flash_rig.h"

namespace ledpulse::test {

TEST(Interlock, IsClearOnlyForOneNumberWithinItsBounds)
{
	const board::Interlock range{"/t", 80000, -5000};
	for (const char *safe : {"80000\n", "-5000", " 0 \r\n", "21.5\n"})
		EXPECT_EQ(flash::whyTripped(range, safe), "") << safe;

	EXPECT_EQ(flash::whyTripped(range, "80001\n"), "/t is at 80001, above 80000");
	EXPECT_EQ(flash::whyTripped(range, "-5000.5"), "/t is at -5000.5, below -5000");
	for (const char *junk :
	     {"", "\n", "nan", "inf", "-inf", "1e999", "42 C", "1\n2\n", "0x10", "4,5"})
		EXPECT_THAT(flash::whyTripped(range, junk), HasSubstr("no number")) << junk;
}

TEST_F(Flash, RejectsAllLightWhileAnInterlockIsTrippedAndStaysDarkAfterIt)
{
	flash.setTrigger("timer", {{"delay_on", "50"}, {"delay_off", "50"}});
	flash.strobeAt(rig.now() + 100ms, 1ms, 10, 100ms);
	rig.run(10ms);
	flash.setInterlock("/t is at 90");
	rig.run(1ms);
	EXPECT_EQ(rig.microamps(), 0);
	EXPECT_STREQ(flash.torchEndReason(), "interlock");
	rig.changes.clear();

	const std::vector<std::function<void()>> routes{
	    [&] { flash.strobe(1ms, {}); },
	    [&] { flash.strobeAt(rig.now() + 500ms, 1ms, 1, {}); },
	    [&] { flash.arm(1ms, 1ms, 1, {}); },
	    [&] { flash.followTrigger(":1.1", 1ms, 1ms, {}); },
	    [&] { flash.repeat(":1.1", rig.now() + 1ms, 1ms, 10ms); },
	    [&] { flash.torchOn(0ms, {}); },
	    [&] { flash.hold(":1.1", {}); },
	    [&] { flash.setBrightness(1); },
	    [&] { flash.setFromKernel(1); },
	    [&] { flash.fade(1, 500ms); },
	    [&] { flash.setTrigger("heartbeat", {}); }};
	for (const auto &route : routes) {
		EXPECT_EQ(rejectionOf(route), Reason::NotReady);
		EXPECT_THAT(errorOf(route), HasSubstr("/t is at 90"));
	}
	EXPECT_TRUE(rig.set(0).ok());
	EXPECT_TRUE(stop().ok());

	flash.setInterlock("");
	rig.trigger(rig.now() + 1ms);
	rig.run(2s);
	EXPECT_TRUE(rig.changes.empty());
	EXPECT_TRUE(strobe(1ms).ok());
}

TEST_F(Flash, LosesToAnInterlockTheTorchThatBlankingWasKeeping)
{
	rig.set(1);
	flash.setBlanked(true);
	flash.setInterlock("hot");
	flash.setInterlock("");
	flash.setBlanked(false);
	rig.run(10ms);
	EXPECT_EQ(rig.microamps(), 0);
}

} // namespace ledpulse::test
