// SPDX-License-Identifier: MIT
#pragma once

#include <string>
#include <string_view>

namespace ledpulse::json {

/// Converts UTF-8 or UTF-16 \a bytes to UTF-8 without a byte-order mark. Throws for any other
/// encoding, naming \a file and the place.
std::string decodeText(std::string_view bytes, std::string_view file);

/// Whether UTF-8 \a text is free of control characters, and of what D-Bus cannot carry.
bool isPrintable(std::string_view text);

/// A place in UTF-8 text. Lines and columns count from 1, and a column is one character.
struct Position {
	unsigned line = 1;
	unsigned column = 1;

	void advance(std::string_view text);
};

} // namespace ledpulse::json
