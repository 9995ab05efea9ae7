// SPDX-License-Identifier: MIT
#include "daemon/state/state_file.h"

#include "base/fd.h"
#include "support.h"

namespace ledpulse::test {

TEST(StateFile, ReadsVersion1)
{
	EXPECT_EQ(
	    daemon::parseState(R"({ "version": 1, "leds": { "lcd": { "brightness": 7 } } })", "s"),
	    (daemon::State{{"lcd", {.chosen = {.brightness = 7}}}}));
}

TEST(StateFile, KeepsAnyNameAsText)
{
	const daemon::State state{{R"(a "b" \ {c})", {{0, 32, 0}, {{8, 32, 5000}}}},
	                          {"../écran", {{400, 400, 20000}, {}}}};
	EXPECT_EQ(daemon::parseState(daemon::formatState(state), "s"), state);
}

TEST(StateFile, IgnoresKeysThatALaterReleaseAdds)
{
	EXPECT_EQ(
	    daemon::parseState(
	        R"({ "version": 2, "more": 1, "leds": { "a": { "brightness": 7, "more": [1] } } })",
	        "s"),
	    (daemon::State{{"a", {.chosen = {.brightness = 7}}}}));
}

TEST(StateFile, DistinguishesANewerFileFromACorruptOne)
{
	EXPECT_THROW(daemon::parseState(R"({ "version": 3, "lamps": 1 })", "s"),
	             daemon::NewerStateFile);
	EXPECT_THAT(errorOf([] {
		            daemon::parseState(R"({ "version": 1, "leds": { "a": { "brightness": -1 } } })",
		                               "s");
	            }),
	            HasSubstr("leds.a.brightness: -1 is out of range"));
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
