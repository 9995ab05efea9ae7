// SPDX-License-Identifier: MIT
#include "flash_rig.h"

namespace ledpulse::test {

namespace {

const std::string retainedPanel =
    with(g5920, R"("retain_state_shutdown": true, "retain_state_suspended": true)");

} // namespace

TEST(Steps, CountFromWhereAFadeIsGoing)
{
	Rig rig({stld20cp1});
	rig.set(11);
	for (int press = 0; press < 7; press++) {
		rig.led().fade(rig.led().levelAfter(-1), 300ms);
		rig.run(10ms);
	}
	rig.set(rig.led().levelAfter(-1));
	EXPECT_EQ(rig.microamps(), 4000);
}

TEST(Retained, IsLeftWhereItsTriggerComesToRestWheneverTheDaemonStopsOrSleeps)
{
	using Parameters = board::TriggerParameters;
	for (const auto &[trigger, parameters, microamps] :
	     {std::tuple("timer", Parameters{{"delay_on", "20"}, {"delay_off", "20"}}, 0),
	      {"heartbeat", {}, 0},
	      {"default-on", {}, 20000},
	      {"oneshot", {{"shot", "1"}, {"delay_on", "20"}}, 0},
	      {"transient", {{"activate", "1"}, {"duration", "20"}, {"state", "0"}}, 20000},
	      {"pattern", {{"pattern", "32 10 4 10"}, {"repeat", "1"}}, 2500},
	      {"pattern", {{"pattern", "32 10 4 10"}}, 0}}) {
		for (const Duration when : {5ms, 15ms, 25ms, 100ms}) {
			Rig rig({retainedPanel});
			rig.set(8);
			rig.led().setTrigger(trigger, parameters);
			rig.run(when);
			rig.ask([&](const auto &done) { rig.led().suspend(done); });
			EXPECT_EQ(rig.microamps(), microamps) << trigger;
			rig.led().resume();
			rig.close();
			EXPECT_EQ(rig.microamps(), microamps) << trigger;
		}
	}
}

TEST(Retained, StaysDarkIfATriggerLeftItSoAndShowsNoClaim)
{
	Rig rig({retainedPanel});
	rig.set(8);
	rig.led().setTrigger("timer", {});
	rig.led().setTrigger("none", {});
	rig.led().claim(rig.led().prepareClaim("test", 1, {{"brightness", "32"}}));
	rig.run(1ms);
	rig.close();
	EXPECT_EQ(rig.microamps(), 0);
}

TEST(DefaultTriggers, BlinkInStep)
{
	const char *timer = R"("default_trigger": "timer")";
	Rig rig({with(g5920, timer), with(R"("chip": "gpio", "lines": { "en": "G" })", timer)});
	rig.run(10s);
	EXPECT_NEAR(us(rig.highs(0).at(9).start - rig.highs(1).at(9).start), 0, 10);
}

TEST_F(Flash, SaysWhyItsTorchEnded)
{
	const std::vector<std::pair<std::string, std::function<void()>>> endings{
	    {"timeout", [&] { flash.torchOn(20ms, {}); }},
	    {"limit", [] {}},
	    {"request", [&] { flash.torchOff(); }},
	    {"request", [&] { flash.setBrightness(0); }},
	    {"released",
	     [&] {
		     flash.hold(":1.1", {});
		     flash.releaseHolder(":1.1");
	     }},
	    {"trigger", [&] { flash.setTrigger("oneshot", {{"shot", "1"}}); }},
	    {"sleep",
	     [&] {
		     flash.suspend({});
		     flash.resume();
	     }},
	    {"blanked", [&] { flash.setBlanked(true); }},
	};
	for (const auto &[reason, end] : endings) {
		rig.set(1);
		EXPECT_STREQ(flash.torchEndReason(), "");
		end();
		rig.run(300ms);
		EXPECT_EQ(rig.microamps(), 0);
		EXPECT_EQ(flash.torchEndReason(), reason);
	}

	flash.setBlanked(false);
	rig.disturb = failEveryWrite;
	rig.set(1);
	EXPECT_STREQ(flash.torchEndReason(), "fault");
}

} // namespace ledpulse::test
