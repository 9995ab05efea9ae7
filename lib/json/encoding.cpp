// SPDX-License-Identifier: MIT
#include "json/encoding.h"

#include <array>
#include <bit>
#include <optional>

#include "base/error.h"

namespace ledpulse::json {

namespace {

using namespace std::string_view_literals;

bool isSurrogate(char32_t code)
{
	return code >= 0xd800 && code <= 0xdfff;
}

/// Removes one character from the front of \a text, unless the bytes there are not UTF-8.
std::optional<char32_t> takeCharacter(std::string_view &text)
{
	constexpr std::array<char32_t, 5> leastOfSize{0, 0, 0x80, 0x800, 0x10000};

	const auto lead = static_cast<unsigned char>(text.front());
	const auto ones = static_cast<size_t>(std::countl_one(lead));
	const size_t size = ones == 0 ? 1 : ones;
	if (ones == 1 || size > 4 || size > text.size())
		return std::nullopt;

	char32_t code = lead & (0x7fU >> ones);
	for (const char byte : text.substr(1, size - 1)) {
		if ((byte & 0xc0) != 0x80)
			return std::nullopt;
		code = code << 6 | (static_cast<unsigned char>(byte) & 0x3fU);
	}
	if (code < leastOfSize[size] || code > 0x10ffff || isSurrogate(code))
		return std::nullopt;

	text.remove_prefix(size);
	return code;
}

void appendUtf8(std::string &text, char32_t code)
{
	if (code < 0x80) {
		text += static_cast<char>(code);
		return;
	}

	const unsigned tail = 1U + (code >= 0x800 ? 1 : 0) + (code >= 0x10000 ? 1 : 0);
	text += static_cast<char>(0xff80U >> tail | code >> (6 * tail));
	for (unsigned i = tail; i-- > 0;)
		text += static_cast<char>(0x80U | (code >> (6 * i) & 0x3fU));
}

/// This does not use iconv, because small systems leave out its modules. A lone surrogate or an odd
/// last byte comes out as invalid UTF-8, which decodeText() rejects.
std::string fromUtf16(std::string_view bytes, bool bigEndian)
{
	const auto unitAt = [&](size_t at) {
		return static_cast<char32_t>(static_cast<unsigned char>(bytes[at + (bigEndian ? 0 : 1)])
		                                 << 8 |
		                             static_cast<unsigned char>(bytes[at + (bigEndian ? 1 : 0)]));
	};

	std::string text;
	for (size_t at = 0; at + 1 < bytes.size(); at += 2) {
		char32_t code = unitAt(at);
		if (code >> 10 == 0x36 && at + 3 < bytes.size() && unitAt(at + 2) >> 10 == 0x37) {
			at += 2;
			code = 0x10000 + ((code & 0x3ff) << 10 | (unitAt(at) & 0x3ff));
		}
		appendUtf8(text, code);
	}
	if (bytes.size() % 2)
		text += '\xff';
	return text;
}

std::string toUtf8(std::string_view bytes)
{
	// JSON starts with an ASCII character, so a zero byte reveals UTF-16 with no byte-order mark.
	if (bytes.starts_with("\xfe\xff") || bytes.starts_with('\0'))
		return fromUtf16(bytes, true);
	if (bytes.starts_with("\xff\xfe") || (bytes.size() > 1 && bytes[1] == '\0'))
		return fromUtf16(bytes, false);
	return std::string(bytes);
}

} // namespace

std::string decodeText(std::string_view bytes, std::string_view file)
{
	constexpr auto byteOrderMark = "\xef\xbb\xbf"sv;

	std::string text = toUtf8(bytes);
	if (text.starts_with(byteOrderMark))
		text.erase(0, byteOrderMark.size());

	for (std::string_view rest = text; !rest.empty();) {
		const std::string_view before(text.data(), text.size() - rest.size());
		if (takeCharacter(rest).value_or(0) == 0) {
			Position position;
			position.advance(before);
			fail("{}:{}:{}: this is not UTF-8 or UTF-16 text; save the file as UTF-8", file,
			     position.line, position.column);
		}
	}
	return text;
}

bool isPrintable(std::string_view text)
{
	while (!text.empty()) {
		const char32_t code = takeCharacter(text).value_or(0);
		const bool control = code < 0x20 || (code >= 0x7f && code < 0xa0);
		const bool nonCharacter = (code >= 0xfdd0 && code <= 0xfdef) || (code & 0xfffe) == 0xfffe;
		if (control || nonCharacter)
			return false;
	}
	return true;
}

void Position::advance(std::string_view text)
{
	for (const char byte : text) {
		if (byte == '\n') {
			line++;
			column = 1;
		} else if ((byte & 0xc0) != 0x80) {
			column++;
		}
	}
}

} // namespace ledpulse::json
