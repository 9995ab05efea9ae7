// SPDX-License-Identifier: MIT
#include "led/group.h"
#include "rig.h"

namespace ledpulse::test {

namespace {

constexpr const char *onOffLed = R"("chip": "gpio", "lines": { "en": "G" })";
const board::TriggerParameters blinkingClaim{
    {"trigger", "timer"}, {"delay_on", "100"}, {"delay_off", "100"}};

void putClaim(Rig &rig, const std::string &name, int priority,
              const board::TriggerParameters &state)
{
	rig.ask([&](const auto &done) {
		rig.led().claim(rig.led().prepareClaim(name, priority, state), done);
	});
}

std::string groupError(const std::string &group)
{
	return errorOf([&] {
		led::checkRequests(
		    parseBoard(boardText({g5920, flashChip}, R"("groups": [)" + group + "],")));
	});
}

} // namespace

TEST(Claims, HideTheBaseWhichGoesOnBeneathThem)
{
	Rig rig({g5920});
	putClaim(rig, "dimmer", 5, {{"brightness", "2"}});
	rig.changes.clear();

	Answer answer;
	rig.led().setBrightness(8, answer.completion());
	EXPECT_TRUE(answer.ok());
	rig.led().fade(16, 100ms);
	rig.run(200ms);
	EXPECT_TRUE(rig.changes.empty());

	rig.ask([&](const auto &done) { rig.led().release("dimmer", done); });
	EXPECT_EQ(rig.microamps(), 10000);
}

TEST(Claims, OfTheSameNameReplaceEachOtherWithTheirTimeOutsAndCountAsNewest)
{
	Rig rig({g5920});
	putClaim(rig, "one", 5, {{"brightness", "2"}, {"timeout_ms", "50"}});
	putClaim(rig, "two", 5, {{"brightness", "4"}, {"timeout_ms", "300"}});
	putClaim(rig, "one", 5, {{"brightness", "8"}, {"timeout_ms", "200"}});

	for (const int64_t microamps : {5000, 5000, 2500, 0}) {
		rig.run(90ms);
		EXPECT_EQ(rig.microamps(), microamps);
	}
}

TEST(Claims, BlinkAtTheirLevelAndKeepTheirPhaseWhileHidden)
{
	Rig rig({g5920});
	board::TriggerParameters state = blinkingClaim;
	state["brightness"] = "8";
	const Time start = rig.now();
	putClaim(rig, "blink", 5, state);
	putClaim(rig, "cover", 6, {{"brightness", "1"}, {"timeout_ms", "530"}});

	for (const auto &[at, microamps] :
	     {std::pair(520ms, 625), {540ms, 0}, {610ms, 5000}, {710ms, 0}}) {
		rig.runUntil(start + at);
		EXPECT_EQ(rig.microamps(), microamps);
	}
}

TEST(Claims, LieBeneathBlankingAndSleep)
{
	Rig rig({g5920});
	putClaim(rig, "top", 255, {{"trigger", "default-on"}, {"brightness", "16"}});
	rig.ask([&](const auto &done) { rig.led().setBlanked(true, done); });
	EXPECT_EQ(rig.microamps(), 0);
	rig.led().setBlanked(false);
	rig.ask([&](const auto &done) { rig.led().suspend(done); });
	EXPECT_EQ(rig.microamps(), 0);

	rig.led().resume();
	rig.run(5ms);
	EXPECT_EQ(rig.microamps(), 10000);
}

TEST(Claims, ThatAreBadAreRejectedByNameAndChangeNothing)
{
	Rig rig({g5920, flashChip});
	putClaim(rig, "mine", 5, {{"brightness", "2"}});
	rig.changes.clear();

	using State = board::TriggerParameters;
	for (const auto &[priority, state, cause] :
	     {std::tuple(0, State{{"brightness", "1"}}, "priority 0"),
	      {256, {{"brightness", "1"}}, "priority 256"},
	      {5, {{"brightness", "33"}}, "0 to 32"},
	      {5, {}, "what to show"},
	      {5, {{"brightnes", "1"}}, R"(did you mean "brightness")"},
	      {5, {{"brightness", "1"}, {"delay_on", "1"}}, "delay_on"},
	      {5, {{"trigger", "timr"}}, "timer"},
	      {5, {{"trigger", "timer"}, {"delay_on", "-1"}}, "delay_on"},
	      {5, {{"brightness", "1"}, {"timeout_ms", "-1"}}, "timeout_ms"}}) {
		const auto request = [&rig, at = priority, &keys = state] {
			putClaim(rig, "mine", at, keys);
		};
		EXPECT_THAT(errorOf(request), AllOf(HasSubstr(R"(led0: claim "mine")"), HasSubstr(cause)));
	}
	for (const std::string &name : Names{"", "a\nb", std::string(256, 'x')})
		EXPECT_EQ(rejectionOf([&] { putClaim(rig, name, 9, blinkingClaim); }), Reason::InvalidArgs);
	EXPECT_THAT(errorOf([&] { rig.led(1).prepareClaim("mine", 5, blinkingClaim); }),
	            HasSubstr("flash"));

	rig.run(1s);
	EXPECT_TRUE(rig.changes.empty());
}

TEST(Groups, BlinkInStepAndTimeOutTogetherOnAnLedThatIsFull)
{
	Rig rig({g5920, onOffLed},
	        R"("groups": [ { "name": "identify", "priority": 20, "timeout_ms": 450,
		"leds": { "led0": { "trigger": "timer", "delay_on": 100, "delay_off": 100 },
		          "led1": { "trigger": "timer", "delay_on": 100, "delay_off": 100 } } } ],)");
	led::Groups groups(rig.board(), rig.controller().leds(), rig.timers());
	for (size_t i = 0; i < led::Led::maxClaims; i++)
		putClaim(rig, std::to_string(i), 1, {{"brightness", "0"}});
	EXPECT_EQ(rejectionOf([&] { putClaim(rig, "more", 1, blinkingClaim); }), Reason::Busy);

	groups.all().front().setAsserted(true);
	putClaim(rig, "7", 2, {{"brightness", "0"}});
	EXPECT_EQ(rejectionOf([&] { putClaim(rig, "identify", 1, blinkingClaim); }),
	          Reason::InvalidArgs);
	EXPECT_EQ(rejectionOf([&] { rig.led().release("identify"); }), Reason::InvalidArgs);
	rig.run(1s);

	ASSERT_EQ(rig.highs(0).size(), 3);
	ASSERT_EQ(rig.highs(1).size(), 3);
	for (size_t i = 0; i < 3; i++)
		EXPECT_NEAR(us(rig.highs(0)[i].end - rig.highs(1)[i].end), 0, 10);
	EXPECT_NEAR(us(rig.highs(0)[2].length()), 50'000, 10);
	EXPECT_FALSE(groups.all().front().asserted());
}

TEST(Groups, ThatAreBadAreRejectedWithTheirPlace)
{
	const auto showing = [](const char *leds) {
		return fmt::format(R"({{ "name": "test", "priority": 9, "leds": {{ {} }} }})", leds);
	};
	const std::string good = showing(R"("led0": { "brightness": 1 })");

	for (const auto &[group, cause] : std::vector<std::pair<std::string, const char *>>{
	         {showing(""), "has no LED"},
	         {showing(R"("led": { "brightness": 1 })"), R"(there is no LED "led")"},
	         {showing(R"("led1": { "brightness": 1 })"), "a flash LED takes no claims"},
	         {showing(R"("led0": { "brightness": 33 })"), "leds.led0.brightness"},
	         {showing(R"("led0": { "trigger": "timer", "delay": 1 })"),
	          R"(unknown parameter "delay")"},
	         {showing(R"("led0": { "brightness": 1, "hold": true })"), "hold"},
	         {showing(R"("led0": 1)"), "leds.led0"},
	         {R"({ "name": "test", "priority": 0, "leds": {} })", "priority"},
	         {fmt::format("{0}, {0}", good), "used twice"}})
		EXPECT_THAT(groupError(group), AllOf(HasSubstr("groups["), HasSubstr(cause)));
}

} // namespace ledpulse::test
