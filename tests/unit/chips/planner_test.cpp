// SPDX-License-Identifier: MIT
#include "chips/planner.h"

#include "support.h"

namespace ledpulse::test {

using chips::Plan;
using Known = chips::Knowledge::Kind;

namespace {

Plan planFor(const char *chip, chips::Knowledge known, unsigned level)
{
	return plan(parseBoard(boardText({chip})).leds[0].circuit.chip->counting, known, level);
}

} // namespace

TEST(Planner, AssumesNothingOfAChipThatItDoesNotKnow)
{
	EXPECT_EQ(planFor(stld20cp1, {}, 0), (Plan{true, false, 0}));
	EXPECT_EQ(planFor(stld20cp1, {}, 7), (Plan{true, true, 4}));
}

TEST(Planner, GoesRoundToBrightenAChipThatAccumulates)
{
	EXPECT_EQ(planFor(stld20cp1, {Known::AtLevel, 1}, 11), (Plan{false, false, 1}));
	EXPECT_EQ(planFor(stld20cp1, {Known::AtLevel, 5}, 6), (Plan{false, false, 10}));
	EXPECT_EQ(planFor(stld20cp1, {Known::AtLevel, 5}, 5), Plan{});
}

TEST(Planner, CountsTheWakingEdgeOfAZled7022)
{
	EXPECT_EQ(planFor(zled7022, {Known::Off}, 14), (Plan{false, true, 0}));
	EXPECT_EQ(planFor(zled7022, {Known::Off}, 1), (Plan{false, true, 13}));
	EXPECT_EQ(planFor(zled7022, {Known::Awake}, 14), (Plan{false, false, 1}));
	EXPECT_EQ(planFor(zled7022, {Known::AtLevel, 3}, 1), (Plan{false, false, 14}));
}

TEST(Planner, ShutsAG5920DownOnlyForCodeZero)
{
	EXPECT_EQ(planFor(g5920, {Known::AtLevel, 5}, 32), (Plan{true, true, 0}));
	EXPECT_EQ(planFor(g5920, {Known::AtLevel, 5}, 31), (Plan{false, false, 1}));
	EXPECT_EQ(planFor(g5920, {Known::Off}, 1), (Plan{false, true, 31}));
}

} // namespace ledpulse::test
