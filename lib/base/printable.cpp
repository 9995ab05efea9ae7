// SPDX-License-Identifier: MIT
#include "base/printable.h"

#include <algorithm>
#include <array>
#include <bit>

#include <fmt/core.h>

namespace ledpulse {

namespace {

/// The size of the character that \a bytes start with, or 0 if it is not fit to print.
size_t printableSize(std::string_view bytes)
{
	static constexpr std::array<char32_t, 5> leastOfSize{0, 0, 0xa0, 0x800, 0x10000};

	const auto lead = static_cast<unsigned char>(bytes.front());
	const auto size = static_cast<size_t>(std::countl_one(lead));
	if (size == 0)
		return lead >= ' ' && lead != 0x7f ? 1 : 0;
	if (size == 1 || size > 4 || size > bytes.size())
		return 0;

	char32_t code = lead & (0x7fU >> size);
	for (const char byte : bytes.substr(1, size - 1)) {
		if (!continuesCharacter(byte))
			return 0;
		code = code << 6 | (static_cast<unsigned char>(byte) & 0x3fU);
	}
	// sd-bus rejects strings with surrogates, noncharacters or code points beyond Unicode.
	const bool noCharacter = (code >= 0xd800 && code < 0xe000) ||
	                         (code >= 0xfdd0 && code < 0xfdf0) || (code & 0xfffe) == 0xfffe ||
	                         code > 0x10ffff;
	return code < leastOfSize[size] || noCharacter ? 0 : size;
}

} // namespace

std::string printable(std::string_view bytes)
{
	std::string text;
	while (!bytes.empty()) {
		const size_t size = printableSize(bytes);
		if (size > 0)
			text += bytes.substr(0, size);
		else
			text += fmt::format("\\x{:02x}", static_cast<unsigned char>(bytes.front()));
		bytes.remove_prefix(std::max<size_t>(size, 1));
	}
	return text;
}

size_t columnsOf(std::string_view text)
{
	return text.size() - static_cast<size_t>(std::ranges::count_if(text, continuesCharacter));
}

} // namespace ledpulse
