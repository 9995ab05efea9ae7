// SPDX-License-Identifier: MIT
#include "daemon/state/state_file.h"

#include "base/fd.h"
#include "support.h"

namespace ledpulse::test {

namespace {

daemon::State parseWhole(std::string_view text)
{
	Names warnings;
	daemon::State state = daemon::parseState(text, "s", warnings);
	EXPECT_EQ(warnings, Names());
	return state;
}

} // namespace

TEST(StateFile, ReadsVersion1)
{
	EXPECT_EQ(parseWhole(R"({ "version": 1, "leds": { "lcd": { "brightness": 7 } } })"),
	          (daemon::State{{"lcd", {.chosen = {.brightness = 7}}}}));
}

TEST(StateFile, KeepsAnyNameAsText)
{
	const daemon::State state{{R"(a "b" \ {c})", {{0, 32, 0}, {{8, 32, 5000}}}},
	                          {"../écran", {{400, 400, 20000}, {}}}};
	EXPECT_EQ(parseWhole(daemon::formatState(state)), state);
}

TEST(StateFile, IgnoresKeysThatALaterReleaseAdds)
{
	EXPECT_EQ(
	    parseWhole(
	        R"({ "version": 2, "more": 1, "leds": { "a": { "brightness": 7, "more": [1] } } })"),
	    (daemon::State{{"a", {.chosen = {.brightness = 7}}}}));
}

TEST(StateFile, DistinguishesANewerFileFromACorruptOne)
{
	EXPECT_THROW(parseWhole(R"({ "version": 3, "lamps": 1 })"), daemon::NewerStateFile);
	EXPECT_THROW(parseWhole(R"({ "version": 3, "leds": { "a": { "brightness": 1 }, "b)"),
	             daemon::NewerStateFile);
	EXPECT_THAT(errorOf([] { parseWhole(R"({ "version": 1, "leds": 7 })"); }),
	            HasSubstr("leds: found 7"));
}

TEST(StateFile, LosesOnlyTheEntryThatIsDamaged)
{
	const Names damages{R"("three")",
	                    "{}",
	                    R"({ "brightness": "three" })",
	                    R"({ "brightness": -1 })",
	                    R"({ "brightness": 1, "microamps": 0.5 })",
	                    R"({ "brightness": 0, "last_lit": 4 })",
	                    R"({ "brightness": 1, "intensity": { "red": 256 } })",
	                    R"({ "brightness": three })",
	                    R"({ "brightness": 1e999 })",
	                    R"({ "brightness": 1, "brightness": 2 })",
	                    "{ \"bright\xff\": 1 }"};
	for (const int version : {1, 2}) {
		for (const std::string &damage : damages) {
			const std::string text = fmt::format(
			    R"({{"version": {}, "leds": {{"a": {{"brightness": 7}}, "b": {}, "c\"}}": {{"brightness": 9}}}}}})",
			    version, damage);
			Names warnings;
			EXPECT_EQ(daemon::parseState(text, "s", warnings),
			          (daemon::State{{"a", {.chosen = {.brightness = 7}}},
			                         {"c\"}", {.chosen = {.brightness = 9}}}}))
			    << text;
			EXPECT_THAT(warnings, testing::Contains(HasSubstr(R"(saved level of "b")"))) << text;
		}
	}
}

TEST(StateFile, KeepsTheOtherEntriesWhicheverByteOfOneIsDamaged)
{
	const daemon::SavedLed led{{0, 32, 0}, {{8, 32, 5000}}, {{"red", 7}}};
	const std::string whole = daemon::formatState({{"one", led}, {"three", led}, {"two", led}});
	const size_t begin = whole.find(R"("three")");
	for (size_t at = begin; at < whole.find('\n', begin); at++) {
		for (const char byte : {'\0', ' ', '"', '{', '}', '\\'}) {
			std::string text = whole;
			text[at] = byte;
			Names warnings;
			daemon::State state = daemon::parseState(text, "s", warnings);
			EXPECT_EQ(state["one"], led) << text;
			EXPECT_EQ(state["two"], led) << text;
		}
	}
}

TEST(StateFile, KeepsTheOldContentWhenTheDiskIsFull)
{
	const TemporaryDirectory directory;
	daemon::replaceFile(directory / "state.json", "old");
	std::filesystem::create_symlink("/dev/full", directory / "state.json.new");

	EXPECT_THAT(errorOf([&] { daemon::replaceFile(directory / "state.json", "new"); }),
	            HasSubstr("No space left"));
	EXPECT_EQ(readFile(directory / "state.json", 10), "old");
}

} // namespace ledpulse::test
