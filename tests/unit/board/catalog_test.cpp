// SPDX-License-Identifier: MIT
#include "board/catalog.h"

#include "rig.h"

namespace ledpulse::test {

namespace {

constexpr const char *newChipFacts =
    R"("count": "accumulates", "levels_microamp": [8000, 4000, 2000],
	"low_min_us": 1, "low_max_us": 20, "high_min_us": 1, "off_us": 1000)";
constexpr const char *ledOnNewChip = R"("chip": "new", "lines": { "en": "A" })";

std::string chipsKey(const std::string &name, const std::string &facts)
{
	return fmt::format(R"("chips": {{ "{}": {{ {} }} }},)", name, facts);
}

} // namespace

TEST(Catalog, GivesEveryBuiltInChipASourceAndAConfidence)
{
	board::Catalog catalog;
	EXPECT_THAT(catalog.names(),
	            testing::IsSupersetOf({"aw9364", "gpio", "ktd253", "lt3593", "sgm3140"}));
	for (const std::string &name : catalog.names()) {
		EXPECT_NE(catalog.find(name)->source, "") << name;
		EXPECT_NE(catalog.find(name)->confidence, "") << name;
	}
}

TEST(Catalog, ChecksAndRecoversAChipThatTheBoardDefines)
{
	Rig rig({ledOnNewChip}, chipsKey("New", newChipFacts));
	unsigned writes = 0;
	rig.disturb = [&](size_t, size_t) { return Disturbance{.after = writes++ == 1 ? 30us : 0us}; };

	EXPECT_TRUE(rig.set(1).ok());
	EXPECT_EQ(rig.chip().violations(), 1);
	EXPECT_EQ(rig.microamps(), 2000);
}

TEST(Catalog, DrivesAnSgm3140LikeTfAndSel)
{
	Rig rig({R"("chip": "sgm3140", "lines": { "enable": "A", "flash": "B" })"});
	rig.set(1);
	rig.ask([&](const auto &done) { rig.flash().strobe(1ms, done); });
	rig.run(2ms);

	EXPECT_EQ(rig.highsOfPin(0, 0).size(), 1);
	EXPECT_NEAR(us(rig.highsOfPin(0, 1).at(0).length()), 1000, 5);
}

TEST(Catalog, OverridesOneFactAndKeepsTheRest)
{
	const board::Board board =
	    parseBoard(boardText({g5920}, chipsKey("g5920", R"("levels_percent": [100, 50])")));
	EXPECT_THAT(board.leds[0].scale.microamps, ElementsAre(0, 10000, 20000));
	EXPECT_EQ(board.leds[0].circuit.chip->counting.low.max, 30us);
}

TEST(Catalog, FindsAChipInAFileBesideTheBoard)
{
	const TemporaryDirectory directory;
	directory.write("chips/new.json", fmt::format("{{ {} }}", newChipFacts));
	directory.write("board.json", boardText({ledOnNewChip}, chipsKey("new", R"("off_us": 5000)")));

	const board::Board board = board::load(directory / "board.json");
	EXPECT_THAT(board.leds[0].scale.microamps, ElementsAre(0, 2000, 4000, 8000));
	EXPECT_EQ(board.leds[0].circuit.chip->off, 5ms);
}

TEST(Catalog, RejectsFactsThatContradictEachOther)
{
	const std::vector<std::pair<std::string, std::string>> cases{
	    {R"("like": "g5920", "low_max_us": 300)",
	     "off_us is 200 us, but must be longer than low_max_us"},
	    {R"("like": "g5920", "levels_percent": [50, 100])", "from the brightest down"},
	    {R"("like": "g5920", "wake_is_pulse": true)", "nothing would select the first row"},
	    {R"("like": "g5920", "latch": 1)", R"(did you mean "latch_us"?)"},
	    {R"("like": "ktd253", "latch_us": 1)", "only for a chip whose count restarts"},
	    {R"("like": "g5902")", R"(did you mean "g5920"?)"},
	    {R"("like": "new")", "in a circle"},
	    {R"("levels": 4, "full_microamp": 1000)", R"("count" is missing)"},
	};
	for (const auto &[facts, message] : cases)
		EXPECT_THAT(boardError(boardText({g5920}, chipsKey("new", facts))),
		            AllOf(HasSubstr("chips.new"), HasSubstr(message)));
}

} // namespace ledpulse::test
