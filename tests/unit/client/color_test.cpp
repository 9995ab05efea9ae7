// SPDX-License-Identifier: MIT
#include "dbus/client/color.h"

#include "support.h"

namespace ledpulse::test {

using client::parseColor;

TEST(Color, IsMappedToComponentsByName)
{
	const Names colors{"blue", "white", "red", "green"};
	for (const char *orange : {"#ff8000", "#FF8000", "ff8000", "Orange", "0,0,255,128"})
		EXPECT_THAT(parseColor(orange, colors), ElementsAre(0, 0, 255, 128)) << orange;
	EXPECT_THAT(parseColor("#f81", colors), ElementsAre(0x11, 0, 0xff, 0x88));
	EXPECT_THAT(parseColor("white", colors), ElementsAre(0, 255, 0, 0));
	EXPECT_THAT(parseColor("yellow", {"red", "green"}), ElementsAre(255, 255));
}

TEST(Color, IsRejectedIfMalformedOrIfTheLedLacksAComponent)
{
	const Names colors{"red", "green"};
	for (const char *text : {"", "#", "#ff80", "#gg0000", "1,", ",1", "1,-2", "-ff800"})
		EXPECT_THAT(errorOf([&] { parseColor(text, colors); }), HasSubstr("is no colour")) << text;
	EXPECT_THAT(errorOf([&] { parseColor("yelow", colors); }),
	            HasSubstr(R"(did you mean "yellow")"));
	EXPECT_THAT(errorOf([&] { parseColor("cyan", colors); }), HasSubstr("needs blue"));
}

} // namespace ledpulse::test
