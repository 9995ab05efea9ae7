// SPDX-License-Identifier: MIT
#pragma once

#include <charconv>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/time.h"

namespace ledpulse {

using Names = std::vector<std::string>;

/// Formats \a duration in the unit that suits its size, as in "30 us" or "1.5 ms".
std::string showDuration(Duration duration);
/// Formats \a time to the nanosecond, as in "12.345678900 s".
std::string showTime(Time time);
std::string showCurrent(double microamps);

/// Puts \a text in double quotes, truncates long text, and escapes unprintable bytes.
std::string quote(std::string_view text);

std::string join(const Names &names, std::string_view separator = ", ");
std::string lowerCase(std::string_view text);

/// Returns a hint for a misspelt \a word: the closest name in \a known, or else a list of them all.
std::string suggest(std::string_view word, const Names &known);

/// The value of \a text, if all of it is one number that fits the type.
template <typename Number>
std::optional<Number> parseNumber(std::string_view text)
{
	Number value{};
	const char *end = text.data() + text.size();
	const auto result = std::from_chars(std::to_address(text.begin()), end, value);
	if (result.ec != std::errc() || result.ptr != end)
		return std::nullopt;
	return value;
}

} // namespace ledpulse
