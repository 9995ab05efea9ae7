// SPDX-License-Identifier: MIT

// The promises of `ledpulsectl set`, on every level of every kind of scale.

#include "dbus/client/brightness.h"

#include "support.h"

namespace ledpulse::test {

namespace {

void forEveryLevel(const std::function<void(const client::Levels &, unsigned)> &check)
{
	Names leds{
	    stld20cp1, flashChip, R"("chip": "sgm3140", "lines": { "enable": "D", "flash": "E" })",
	    R"("chip": "stld20cp1", "r_led_ohms": 24.3, "dimming": "static", "lines": { "dm1": "F", "dm2": "G" })",
	    R"("chip": "stld20cp1", "r_led_ohms": 24.3, "dimming": "pwm", "lines": { "dm1": "H", "dm2": "I" })"};
	for (const char *chip : {"zled7022", "g5920", "ktd253", "lt3593", "aw9364", "gpio"})
		leds.push_back(fmt::format(R"("chip": "{0}", "lines": {{ "en": "{0}" }})", chip));

	const board::Board board = parseBoard(boardText(leds));
	for (const board::Led &led : board.leds) {
		for (unsigned level = 0; level <= led.scale.maxLevel(); level++) {
			SCOPED_TRACE(fmt::format("{} at {}", led.circuit.chip->name, level));
			check(led.scale.microamps, level);
		}
	}
}

unsigned after(const std::string &value, const client::Levels &levels, unsigned level)
{
	return levelFor(client::parseAmount(value), levels, level);
}

} // namespace

TEST(SetGrammar, MovesOneLevelTheRightWayOnTheSmallestStep)
{
	forEveryLevel([](const client::Levels &levels, unsigned level) {
		for (const std::string size : {"0.01%", "0.001mA"}) {
			EXPECT_EQ(after('+' + size, levels, level),
			          std::min<size_t>(level + 1, levels.size() - 1));
			EXPECT_EQ(after(size + '-', levels, level), level > 1 ? level - 1 : level);
		}
	});
}

TEST(SetGrammar, NeverRoundsAPositiveAmountToOff)
{
	forEveryLevel([](const client::Levels &levels, unsigned level) {
		for (const char *value : {"0.0001%", "0.1%", "0.0001mA"})
			EXPECT_EQ(after(value, levels, level), 1);
	});
}

TEST(SetGrammar, StopsAtTheDimmestLitLevelOnTheWayDown)
{
	forEveryLevel([](const client::Levels &levels, unsigned level) {
		EXPECT_EQ(after("100%-", levels, level), std::min(level, 1U));
	});
}

TEST(SetGrammar, RejectsACurrentIfTheCurrentIsUnknown)
{
	const client::Levels levels(11, 0);
	for (const char *value : {"1mA", "0mA", "+1mA", "0mA-"})
		EXPECT_THAT(errorOf([&] { after(value, levels, 3); }), HasSubstr("not known")) << value;
	EXPECT_THAT(errorOf([&] { after("11", levels, 3); }), testing::EndsWith("10, or 100%"));
	EXPECT_EQ(after("50%", levels, 3), 5);
}

TEST(SetGrammar, ReadsBackWhatItShows)
{
	forEveryLevel([](const client::Levels &levels, unsigned level) {
		EXPECT_EQ(after(client::showPercent(levels, level), levels, 0), level);
		EXPECT_EQ(after(client::showMilliamps(levels, level), levels, 0), level);
	});
}

} // namespace ledpulse::test
