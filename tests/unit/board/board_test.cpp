// SPDX-License-Identifier: MIT
#include "led/triggers/trigger.h"
#include "support.h"

namespace ledpulse::test {

TEST(Board, TakesItsCurrentsFromTheResistors)
{
	const board::Board board = parseBoard(boardText({
	    R"("chip": "STLD20CP1", "r_led_ohms": 10, "lines": { "dm": "A" })",
	    R"("chip": "stld20cp1-flash", "r_torch_ohms": 7.8e3, "r_flash_ohms": 2700.0,
	       "flash_max_timeout_us": 400000.0, "lines": { "tf": "B", "sel": "C" })",
	}));

	EXPECT_EQ(board.leds[0].scale.microamps.back(), 49000);
	EXPECT_EQ(board.leds[0].scale.microamps[1], 2450);
	EXPECT_THAT(board.leds[1].scale.microamps, ElementsAre(0, 93846));
	EXPECT_NEAR(board.leds[1].circuit.flashMicroamps, 271'111, 1);
	EXPECT_EQ(board.leds[1].flash.maxTimeout, 400ms);
	EXPECT_TRUE(board.warnings.empty());
}

TEST(Board, WarnsOfACurrentAboveTheRatingAndOfWhatItIgnores)
{
	const board::Board board = parseBoard(boardText({
	    R"("chip": "stld20cp1-flash", "r_torch_ohms": 7800, "r_flash_ohms": 1950,
	       "retain_state_shutdown": true, "lines": { "tf": "B", "sel": "C" })"}));

	EXPECT_THAT(board.warnings, ElementsAre(HasSubstr("375.385 mA, above the chip's rated 300 mA"),
	                                        HasSubstr("retain_state_shutdown: ignored")));
	EXPECT_FALSE(board.leds[0].retainAtShutdown);
}

TEST(Board, LowersTheMaximumToTheCurrentLimit)
{
	const board::Board board =
	    parseBoard(boardText({with(zled7022, R"("led_max_microamp": 9000)"), g5920}));

	EXPECT_EQ(board.leds[0].scale.maxLevel(), 9);
	EXPECT_EQ(board.leds[0].scale.microamps.back(), 8600);
	EXPECT_FALSE(board.leds[0].scale.linear());
	EXPECT_TRUE(board.leds[1].scale.linear());
}

TEST(Board, RestoresOnlyABacklightUnlessToldOtherwise)
{
	const board::Board board =
	    parseBoard(boardText({g5920, with(zled7022, R"("function": "status")"), flashChip}));
	EXPECT_TRUE(board.leds[0].restore);
	EXPECT_FALSE(board.leds[1].restore);
	EXPECT_FALSE(board.leds[2].restore);
}

TEST(Board, NamesTheCauseAndTheFixForABadLed)
{
	const std::vector<std::pair<std::string, std::string>> cases{
	    {with(g5920, R"("defualt_brightness": 1)"),
	     R"(unknown key "defualt_brightness"; did you mean "default_brightness"?)"},
	    {with(flashChip, R"("flash_max_timeout": 1)"), R"(did you mean "flash_max_timeout_us"?)"},
	    {R"("chip": "g5290")", R"(unknown chip "g5290"; did you mean "g5920"?)"},
	    {R"("chip": "g5920")", R"("lines" is missing)"},
	    {R"("chip": "g5920", "lines": { "dm": "A" })",
	     R"(lines.dm: unknown key "dm"; choose from: en)"},
	    {R"("chip": "g5920", "lines": { "en": 17 })", "write a line's name"},
	    {R"("chip": "g5920", "lines": { "en": "" })", "0 bytes long"},
	    {R"("chip": "g5920", "lines": { "en": { "offset": 1 } })", R"("chip" is missing)"},
	    {R"("chip": "g5920", "lines": { "en": { "chip": "a", "offset": -1 } })",
	     "offset: -1 is out of range"},
	    {R"("chip": "g5920", "lines": { "en": { "pwm": "a" } })", "a PWM channel will not do here"},
	    {R"("chip": "stld20cp1", "lines": { "dm": "A" })", R"("r_led_ohms" is missing)"},
	    {R"("chip": "stld20cp1", "lines": { "dm": "A" }, "r_led_ohms": 0)",
	     "r_led_ohms: 0 is out of range"},
	    {R"("chip": "stld20cp1", "lines": { "dm": "A" }, "r_led_ohms": "7.8k")",
	     R"(found the text "7.8k"; write a plain number)"},
	    {R"("chip": "stld20cp1", "lines": { "dm": "A" }, "r_led_ohms": 24300)",
	     "check the value and its unit"},
	    {with(g5920, R"("r_led_ohms": 10)"), "is only for a chip whose current that resistor sets"},
	    {with(g5920, R"("default_brightness": 33)"), "from 0 to 32"},
	    {with(g5920, R"("default_brightness": 1.5)"), "has a fraction"},
	    {with(g5920, R"("channels": 4)"), "from 1 to 3"},
	    {with(g5920, R"("restore": "yes")"), "write true or false"},
	    {with(g5920, R"("color": "a\nb")"), "control character"},
	    {with(g5920, R"("color": "red ")"), "ends with a space"},
	    {with(g5920, R"("led_max_microamp": 600)"), "the dimmest draws 625"},
	    {with(g5920, R"("flash_max_timeout_us": 1000)"), "only for a flash LED"},
	    {with(g5920, R"("dimming": "static")"), "no static levels"},
	    {with(g5920, R"("dimming": "pwm", "pwm_frequency_hz": 2000)"), "from 20 to 1000"},
	    {with(g5920,
	          R"("uleds": true, "color": "a colour whose name is much too long for the kernel")"),
	     "up to 63 bytes"},
	    {with(zled7022, R"("dimming": "pwm")"), "zled7022 only counts pulses"},
	    {with(flashChip, R"("flash_max_timeout_us": 4294967297)"),
	     "flash_max_timeout_us: 4294967297 is out of range"},
	    {with(flashChip, R"("flash_max_duty_percent": 0)"),
	     "flash_max_duty_percent: 0 is out of range"},
	    {with(flashChip, R"("torch_max_timeout_ms": 0)"),
	     "torch_max_timeout_ms: 0 is out of range"},
	};
	for (const auto &[keys, message] : cases)
		EXPECT_THAT(boardError(boardText({keys})),
		            AllOf(testing::ContainsRegex("^board.json:[0-9]+:[0-9]+: leds.0."),
		                  HasSubstr(message)));
}

TEST(Board, RejectsALineOrANameThatIsUsedTwice)
{
	EXPECT_THAT(
	    boardError(boardText({g5920, g5920})),
	    HasSubstr(R"(leds[1].lines.en: line "C" is used twice, here and at leds[0].lines.en)"));
	EXPECT_THAT(boardError(boardText(
	                {g5920}, R"("supplies": [ { "line": { "chip": "x", "name": "C" } } ],)")),
	            HasSubstr("here and at supplies[0].line"));
	EXPECT_THAT(
	    boardError(boardText(
	        {R"("chip": "gpio", "lines": { "en": { "chip": "gpiochip0", "offset": 1 } })",
	         R"("chip": "gpio", "lines": { "en": { "chip": "/dev/gpiochip0", "offset": 1 } })"})),
	    HasSubstr("used twice"));

	std::string duplicated = boardText({g5920, zled7022});
	duplicated.replace(duplicated.find("led1"), 4, "led0");
	EXPECT_THAT(boardError(duplicated),
	            HasSubstr(R"(leds[1].name: the name "led0" is used twice)"));
}

TEST(Board, RejectsANewerVersionBeforeItsUnknownKeys)
{
	EXPECT_THAT(boardError(R"({ "lamps": [], "version": 2 })"), HasSubstr("version 2 is newer"));
	EXPECT_THAT(boardError(R"({ "leds": [] })"), HasSubstr(R"(add "version": 1)"));
	EXPECT_THAT(boardError("[]"), HasSubstr("write an object"));
}

TEST(Board, RejectsAMarginThatNoPulseCouldKeep)
{
	EXPECT_THAT(boardError(boardText({g5920}, R"("realtime": { "margin_ns": 13000 },)")),
	            HasSubstr("lower realtime.margin_ns"));
}

TEST(Board, PointsAtADefaultTriggerThatIsWrong)
{
	const board::Board board =
	    parseBoard(boardText({with(g5920, R"("default_trigger": "timmer")")}));
	EXPECT_THAT(
	    errorOf([&] { led::checkDefaultTriggers(board); }),
	    HasSubstr(R"(leds[0].default_trigger: unknown trigger "timmer"; did you mean "timer"?)"));
}

} // namespace ledpulse::test
