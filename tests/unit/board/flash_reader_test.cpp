// SPDX-License-Identifier: MIT
#include "support.h"

namespace ledpulse::test {

namespace {

std::string flashError(const std::string &keys, const std::string &more)
{
	return boardError(boardText({with(keys, more)}));
}

} // namespace

TEST(FlashKeys, HoldTheResistorsToTheFlashsCurrentLimit)
{
	// 732 V / 2440 ohms is 300 mA.
	EXPECT_NO_THROW(parseBoard(boardText({with(flashChip, R"("flash_max_microamp": 300000)")})));
	EXPECT_THAT(flashError(flashChip, R"("flash_max_microamp": 299999)"),
	            AllOf(HasSubstr("flash_max_microamp"), HasSubstr("300 mA"), HasSubstr("resistor")));
	EXPECT_THAT(flashError(lampChip, R"("flash_max_microamp": 1000000)"), HasSubstr("not known"));
	EXPECT_THAT(
	    boardError(boardText({with(lampChip, R"("flash_max_microamp": 500000)")},
	                         R"("chips": { "gpio-flash": { "flash_microamp": 700000 } },)")),
	    HasSubstr("700 mA"));
	EXPECT_THAT(flashError(g5920, R"("flash_max_microamp": 1000)"), HasSubstr("a flash LED"));
}

TEST(FlashKeys, RejectAnInterlockThatCouldNotWork)
{
	const auto error = [](const std::string &interlock) {
		return flashError(flashChip, R"("interlocks": [ )" + interlock + " ]");
	};
	EXPECT_THAT(error(R"({ "file": "/t" })"), HasSubstr("a bound is missing"));
	EXPECT_THAT(error(R"({ "above": 1 })"), HasSubstr("file"));
	EXPECT_THAT(error(R"({ "file": "temp", "above": 1 })"), HasSubstr("whole path"));
	EXPECT_THAT(error(R"({ "file": "/t", "above": 1, "below": 2 })"), HasSubstr("never be lit"));
	EXPECT_THAT(error(R"({ "file": "/t", "above": "80" })"), HasSubstr("interlocks[0].above"));
	EXPECT_THAT(error(R"({ "file": "/t", "abov": 1 })"), HasSubstr(R"(did you mean "above")"));
	EXPECT_THAT(flashError(g5920, R"("interlocks": [])"), HasSubstr("a flash LED"));
}

TEST(FlashKeys, RejectTorchSettingsOnAFlashWithoutATorch)
{
	for (const char *key :
	     {R"("default_brightness": 1)", R"("default_state": "on")", R"("default_trigger": "timer")",
	      R"("uleds": true)", R"("torch_max_timeout_ms": 5)"}) {
		EXPECT_THAT(flashError(lampChip, key), HasSubstr(R"("torch": true)")) << key;
		EXPECT_NO_THROW(parseBoard(boardText({with(with(lampChip, key), R"("torch": true)")})));
	}
}

TEST(FlashKeys, ShareATriggerLineOnlyBetweenInputsWithEqualSettings)
{
	const auto beside = [](const std::string &lines) {
		return boardError(boardText({flashChip, R"("chip": "gpio-flash", "lines": )" + lines}));
	};
	EXPECT_EQ(beside(R"({ "en": "L", "trigger": { "name": "SYNC" } })"), "nothing was thrown");
	EXPECT_THAT(beside(R"({ "en": "SYNC" })"), HasSubstr("used twice"));
	EXPECT_THAT(beside(R"({ "en": "L", "trigger": "TF" })"), HasSubstr("used twice"));
	EXPECT_THAT(beside(R"({ "en": "L", "trigger": { "name": "SYNC", "active_low": true } })"),
	            HasSubstr("active_low"));
	EXPECT_THAT(
	    flashError(R"("chip": "gpio-flash", "lines": { "en": "L" })", R"("trigger_holdoff_us": 5)"),
	    HasSubstr(R"("trigger")"));
}

} // namespace ledpulse::test
