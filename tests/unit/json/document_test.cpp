// SPDX-License-Identifier: MIT

// These tests cover the encodings and the typing mistakes of hand-written board files.

#include "json/document.h"

#include "support.h"

namespace ledpulse::test {

namespace {

constexpr std::u16string_view sample16 = u"{ \"name\": \"écran 💡\" }";
constexpr std::string_view sample8 = "{ \"name\": \"écran 💡\" }";

std::string inUtf16(std::u16string_view text, bool bigEndian)
{
	std::string bytes;
	for (const char16_t unit : text) {
		bytes += static_cast<char>(bigEndian ? unit >> 8 : unit);
		bytes += static_cast<char>(bigEndian ? unit : unit >> 8);
	}
	return bytes;
}

std::string documentError(const std::string &text)
{
	return errorOf([&] { json::parseDocument(text, "b.json"); });
}

} // namespace

TEST(Document, ReadsTheSameInEveryEncoding)
{
	const std::u16string marked = u"\ufeff" + std::u16string(sample16);
	for (const std::string &bytes :
	     Names{std::string(sample8), "\xef\xbb\xbf" + std::string(sample8), inUtf16(marked, false),
	           inUtf16(marked, true), inUtf16(sample16, false), inUtf16(sample16, true)})
		EXPECT_EQ(json::parseDocument(bytes, "b.json").children.at(0).text, "écran 💡");
}

TEST(Document, KnowsThePlaceOfEveryValueAmongCommentsAndCrlf)
{
	const json::Node root = json::parseDocument(
	    "// a, b: \"c\"\r\n{ \"é\": 12/* , */, \"list\": [1,\r\n  -2.5e1,{\"k\":true}] }",
	    "b.json");

	EXPECT_EQ(root.children.at(1).place(), "b.json:2:19: list");
	EXPECT_EQ(root.children[1].children.at(1).place(), "b.json:3:3: list[1]");
	EXPECT_EQ(root.children[1].children[1].number, -25);
	EXPECT_EQ(root.children[1].children.at(2).children.at(0).place(), "b.json:3:11: list[2].k");
}

TEST(Document, NamesTheLineColumnAndCauseOfASyntaxError)
{
	const std::vector<std::pair<std::string, std::string>> cases{
	    {"{\n \"a\": 1, // last\n}", "b.json:2:8: trailing comma"},
	    {"{ \"a\": [1, 2, ] }", "b.json:1:13: trailing comma"},
	    {"{\n “a”: 1 }", "b.json:2:2: curly quotes"},
	    {"{ \"a\": \"b”,\n }", "b.json:1:8: curly quotes"},
	    {"{ 'a': 1 }", "b.json:1:3: single quotes"},
	    {"{\u00a0\"a\": 1 }", "b.json:1:2: a non-breaking space"},
	    {"{ \"a\": 1,\n  \"a\": 2 }", "b.json:2:3: duplicate key \"a\""},
	    {"{ \"ohms\": 1e999 }", "b.json:1:11: the number for \"ohms\" is too large"},
	    {"{ \"a\": 1\n  \"b\": 2 }", "b.json:2:3: not valid JSON"},
	    {"{ \"a\": 7.8k }", "b.json:1:11: not valid JSON"},
	    {"{ \"a\": 1", "b.json:1:9: the file ends too early"},
	    {"{} {}", "b.json:1:4: not valid JSON"},
	    {" \n", "b.json:2:1: the file is empty"},
	    {"{ \"a\": \"\xe9\" }", "b.json:1:9: this is not UTF-8"},
	    {std::string("{ } \0 x", 7), "b.json:1:5: this is not UTF-8"},
	};
	for (const auto &[text, message] : cases)
		EXPECT_THAT(documentError(text), testing::StartsWith(message));
}

TEST(Document, RejectsADocumentThatExceedsALimit)
{
	EXPECT_THAT(documentError(std::string(100'000, '[')), HasSubstr("nested more than 16 deep"));
	EXPECT_THAT(documentError(std::string(5 << 20, ' ')), HasSubstr("larger than 4 MiB"));
	EXPECT_THAT(documentError('[' + join(Names(250'000, "0")) + ']'),
	            HasSubstr("more than 250000 values"));
	EXPECT_THAT(errorOf([] { board::load("/dev/zero"); }), HasSubstr("larger than 4 MiB"));
	EXPECT_THAT(errorOf([] { board::load("/"); }), HasSubstr("Is a directory"));
}

} // namespace ledpulse::test
