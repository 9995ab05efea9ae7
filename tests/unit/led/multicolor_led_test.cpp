// SPDX-License-Identifier: MIT
#include "led/multicolor_led.h"

#include "rig.h"

namespace ledpulse::test {

namespace {

/// The components come first among the board's LEDs.
enum Index : uint8_t { Red, Green, Blue, Whole };

constexpr const char *mixed = R"("chip": "multicolor", "components": [
	{ "color": "red", "chip": "g5920", "lines": { "en": "R" } },
	{ "color": "green", "chip": "ktd253", "lines": { "en": "G" } },
	{ "color": "blue", "chip": "gpio", "lines": { "en": "B" } } ])";

class Multicolor : public testing::Test
{
protected:
	Answer setColor(const led::Intensity &intensity, unsigned level)
	{
		return rig.ask([&](const auto &done) { whole.setColor(intensity, level, done); });
	}

	/// Blue is on or off.
	std::array<int64_t, 3> shown()
	{
		return {rig.microamps(Red), rig.microamps(Green), rig.microamps(Blue) > 0 ? 1 : 0};
	}

	Rig rig{{mixed}};
	led::MulticolorLed &whole = dynamic_cast<led::MulticolorLed &>(rig.led(Whole));
};

} // namespace

TEST_F(Multicolor, GivesEachComponentItsNearestLevelBeforeItAnswers)
{
	EXPECT_TRUE(rig.set(255, Whole).ok());
	EXPECT_THAT(shown(), ElementsAre(20000, 20000, 1));
	setColor({255, 128, 127}, 255);
	EXPECT_THAT(shown(), ElementsAre(20000, 10000, 0));
	// 32 x 128/255 x 100/255 is 6.3, and x 12/255 is 0.76.
	setColor({100, 12, 255}, 128);
	EXPECT_THAT(shown(), ElementsAre(6 * 625, 625, 1));
}

TEST_F(Multicolor, FadesAndBlinksItsComponentsTogether)
{
	setColor({255, 255, 0}, 0);
	whole.fade(255, 1s);
	unsigned apart = 0;
	for (int sample = 0; sample < 100; sample++) {
		rig.run(10'100us);
		apart += shown()[Red] != shown()[Green] ? 1 : 0;
	}
	EXPECT_LT(apart, 10) << "only while a train is under way";
	EXPECT_THAT(shown(), ElementsAre(20000, 20000, 0));

	whole.setTrigger("timer", {});
	rig.run(600ms);
	EXPECT_THAT(shown(), ElementsAre(0, 0, 0));
}

TEST_F(Multicolor, ShowsAClaimsOwnColourAndThenTheBasesAgain)
{
	setColor({255, 0, 0}, 255);
	whole.claim(whole.prepareClaim("test", 1, {{"intensity", "0 128 255"}}));
	EXPECT_TRUE(setColor({128, 0, 0}, 255).ok());
	rig.run(10ms);
	EXPECT_THAT(shown(), ElementsAre(0, 10000, 1));

	rig.ask([&](const auto &done) { whole.release("test", done); });
	EXPECT_THAT(shown(), ElementsAre(10000, 0, 0));
}

TEST_F(Multicolor, RejectsABadColourAndChangesNothing)
{
	setColor({255, 0, 0}, 255);
	for (const auto &[intensity, level] :
	     {std::pair(led::Intensity{1, 2}, 1U), {{1, 2, 256}, 1}, {{1, 2, 3}, 256}})
		EXPECT_EQ(rejectionOf([this, &bad = intensity, at = level] { setColor(bad, at); }),
		          Reason::InvalidArgs);
	EXPECT_EQ(rejectionOf([&] { whole.prepareClaim("test", 1, {{"intensity", "1 x 3"}}); }),
	          Reason::InvalidArgs);

	rig.ask([&](const auto &done) { whole.resync(done); });
	EXPECT_THAT(shown(), ElementsAre(20000, 0, 0));
}

TEST_F(Multicolor, HasTheFaultOfAnyComponentUntilThatRecovers)
{
	rig.disturb = [](size_t led, size_t) { return Disturbance{.blocked = led == Blue ? 1s : 0s}; };
	const Time asked = rig.now();
	EXPECT_THAT(rig.set(255, Whole).message, HasSubstr("led0.blue"));
	EXPECT_LT(rig.now() - asked, 125ms);
	EXPECT_TRUE(whole.fault());

	rig.run(1s);
	EXPECT_FALSE(whole.fault());
	EXPECT_THAT(shown(), ElementsAre(20000, 20000, 1));
	rig.disturb = nullptr;
	EXPECT_THAT(rig.close(), testing::IsEmpty());
	EXPECT_THAT(shown(), ElementsAre(0, 0, 0));
}

TEST(MulticolorBoard, NamesWhatIsWrongWithAComponent)
{
	const std::string red = R"({ "color": "red", "chip": "gpio", "lines": { "en": "R" } })";
	for (const auto &[other, cause] : std::vector<std::pair<std::string, const char *>>{
	         {R"("color": "RED", "chip": "gpio", "lines": { "en": "B" })", "used twice"},
	         {R"("chip": "gpio", "lines": { "en": "B" })", "color"},
	         {with(R"("color": "blue", "name": "x")", g5920), "name"},
	         {with(R"("color": "white")", flashChip), "a flash"},
	         {R"("color": "blue", "chip": "multicolor")", "multicolor"}}) {
		const auto keys =
		    fmt::format(R"("chip": "multicolor", "components": [ {}, {{ {} }} ])", red, other);
		EXPECT_THAT(boardError(boardText({keys})),
		            AllOf(HasSubstr("components[1]"), HasSubstr(cause)));
	}
	EXPECT_THAT(boardError(boardText({with(mixed, R"("lines": {})")})), HasSubstr("lines"));
	EXPECT_THAT(boardError(boardText({with(g5920, R"("components": [])")})),
	            HasSubstr("components"));
}

TEST_F(Multicolor, GoesDarkAsAWholeWhileOneComponentFails)
{
	rig.disturb = [](size_t led, size_t) { return Disturbance{.error = led == Green ? EIO : 0}; };
	EXPECT_EQ(setColor({255, 255, 0}, 255).reason, Reason::Hardware);
	EXPECT_THAT(shown(), ElementsAre(0, 0, 0));
	EXPECT_EQ(whole.actualBrightness(), 0);
	EXPECT_TRUE(whole.fault());

	// While the fault is known, the other components do not even flash up.
	rig.changes.clear();
	setColor({255, 255, 255}, 255);
	EXPECT_TRUE(rig.changes.empty());

	rig.disturb = nullptr;
	EXPECT_TRUE(setColor({255, 255, 0}, 255).ok());
	EXPECT_THAT(shown(), ElementsAre(20000, 20000, 0));
	EXPECT_EQ(whole.actualBrightness(), 255);
}

TEST_F(Multicolor, ShowsItsColourIfAComponentWentOffAtTheSecondAttempt)
{
	setColor({255, 255, 0}, 255);
	rig.disturb = [error = EIO](size_t led, size_t) mutable {
		return Disturbance{.error = led == Green ? std::exchange(error, 0) : 0};
	};
	EXPECT_EQ(setColor({255, 0, 0}, 255).reason, Reason::Hardware);
	rig.run(50ms);
	EXPECT_THAT(shown(), ElementsAre(20000, 0, 0));
}

TEST_F(Multicolor, IsDarkWhileOneComponentsWriteBlocksAndThenShowsItsColour)
{
	rig.disturb = [&, until = rig.now() + 1s](size_t led, size_t) {
		return Disturbance{.blocked = led == Blue ? std::max(0ns, until - rig.now()) : 0ns};
	};
	EXPECT_EQ(setColor({255, 0, 255}, 255).reason, Reason::Hardware);
	EXPECT_THAT(shown(), ElementsAre(0, 0, 0));

	rig.run(1s);
	EXPECT_THAT(shown(), ElementsAre(20000, 0, 1));
	EXPECT_EQ(whole.actualBrightness(), 255);
	EXPECT_FALSE(whole.fault());
}

} // namespace ledpulse::test
