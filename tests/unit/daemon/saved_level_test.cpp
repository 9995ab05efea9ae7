// SPDX-License-Identifier: MIT
#include "daemon/state/saved_level.h"

#include "support.h"

namespace ledpulse::test {

namespace {

using daemon::SavedLevel;

chips::Scale scale(std::vector<uint32_t> microamps)
{
	return {.microamps = std::move(microamps), .settings = {}};
}

chips::Scale unknownCurrents(size_t top)
{
	return scale(std::vector<uint32_t>(top + 1));
}

} // namespace

TEST(SavedLevel, IsTheNearestCurrentAndNeverCrossesBetweenLitAndDark)
{
	const chips::Scale before = scale({0, 10, 1400, 1500, 1600, 9000});
	std::vector<unsigned> levels;
	for (unsigned level = 0; level <= before.maxLevel(); level++)
		levels.push_back(SavedLevel::of(before, level).on(scale({0, 1000, 2000, 3000})));
	EXPECT_THAT(levels, ElementsAre(0, 1, 1, 1, 2, 3));
}

TEST(SavedLevel, IsExactWhereNeighboursShareACurrent)
{
	const chips::Scale fine = scale({0, 0, 1, 1, 2});
	for (unsigned level = 0; level <= fine.maxLevel(); level++)
		EXPECT_EQ(SavedLevel::of(fine, level).on(fine), level);
}

TEST(SavedLevel, KeepsItsFractionOfTheMaximumWhereACurrentIsUnknown)
{
	EXPECT_EQ(SavedLevel::of(unknownCurrents(255), 51).on(unknownCurrents(100)), 20);
	EXPECT_EQ(SavedLevel::of(unknownCurrents(255), 1).on(unknownCurrents(10)), 1);
	EXPECT_EQ(SavedLevel::of(scale({0, 5, 9}), 1).on(unknownCurrents(100)), 50);
	EXPECT_EQ(SavedLevel::of(unknownCurrents(100), 50).on(scale({0, 5, 9})), 1);
}

TEST(SavedLevel, KeepsItsNumberIfThatIsAllThereIs)
{
	EXPECT_EQ(SavedLevel{.brightness = 2}.on(scale({0, 5, 9, 20})), 2);
	EXPECT_EQ(SavedLevel{.brightness = 400}.on(scale({0, 5, 9, 20})), 3);
}

TEST(SavedLed, RemembersTheLastLitLevelHoweverOftenItIsTurnedOff)
{
	daemon::SavedLed led;
	for (const unsigned level : {3U, 5U, 0U, 0U})
		led.choose({.brightness = level});
	EXPECT_EQ(led.lastLit, SavedLevel{.brightness = 5});

	led.choose({.brightness = 2});
	EXPECT_EQ(led.lastLit, std::nullopt);
}

} // namespace ledpulse::test
