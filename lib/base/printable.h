// SPDX-License-Identifier: MIT
#pragma once

#include <string>

namespace ledpulse {

/// Whether \a byte is a UTF-8 continuation byte.
constexpr bool continuesCharacter(char byte)
{
	return (static_cast<unsigned char>(byte) & 0xc0) == 0x80;
}

/// Returns \a bytes with control characters and invalid UTF-8 escaped as \xNN.
std::string printable(std::string_view bytes);

/// The width of UTF-8 \a text on a terminal, assuming one column for each character.
size_t columnsOf(std::string_view text);

} // namespace ledpulse
