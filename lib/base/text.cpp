// SPDX-License-Identifier: MIT
#include "base/text.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "base/printable.h"

namespace ledpulse {

namespace {

std::string withoutTrailingZeros(double value)
{
	std::string text = fmt::format("{:.3f}", value);
	text.erase(text.find_last_not_of('0') + 1);
	if (text.ends_with('.'))
		text.pop_back();
	return text;
}

/// Swapping two adjacent letters counts as one edit, because that is a common typing error.
size_t editDistance(std::string_view a, std::string_view b)
{
	std::vector<size_t> row(b.size() + 1);
	std::iota(row.begin(), row.end(), 0);
	std::vector<size_t> last = row;
	std::vector<size_t> beforeLast = row;
	for (size_t i = 0; i < a.size(); i++) {
		beforeLast.swap(last);
		last.swap(row);
		row[0] = i + 1;
		for (size_t j = 0; j < b.size(); j++) {
			row[j + 1] = std::min({last[j] + (a[i] == b[j] ? 0 : 1), row[j] + 1, last[j + 1] + 1});
			if (i > 0 && j > 0 && a[i] == b[j - 1] && a[i - 1] == b[j])
				row[j + 1] = std::min(row[j + 1], beforeLast[j - 1] + 1);
		}
	}
	return row.back();
}

} // namespace

std::string showDuration(Duration duration)
{
	const Duration size = std::chrono::abs(duration);
	if (size >= 1s)
		return withoutTrailingZeros(ratio(duration, 1s)) + " s";
	if (size >= 1ms)
		return withoutTrailingZeros(ratio(duration, 1ms)) + " ms";
	return withoutTrailingZeros(ratio(duration, 1us)) + " us";
}

std::string showTime(Time time)
{
	const Duration since = time.time_since_epoch();
	return fmt::format("{}.{:09} s", since / 1s, (since % 1s).count());
}

std::string showCurrent(double microamps)
{
	return withoutTrailingZeros(microamps / 1000) + " mA";
}

std::string quote(std::string_view text)
{
	constexpr size_t longest = 128;

	size_t size = longest;
	while (size < std::min(longest + 3, text.size()) && continuesCharacter(text[size]))
		size++;
	return '"' + printable(text.substr(0, size)) + (text.size() > size ? "...\"" : "\"");
}

std::string join(const Names &names, std::string_view separator)
{
	return fmt::format("{}", fmt::join(names, separator));
}

std::string lowerCase(std::string_view text)
{
	std::string result(text);
	for (char &letter : result) {
		if (letter >= 'A' && letter <= 'Z')
			letter = static_cast<char>(letter - 'A' + 'a');
	}
	return result;
}

std::string suggest(std::string_view word, const Names &known)
{
	const std::string typed = lowerCase(word.substr(0, 64));
	const std::string *closest = nullptr;
	size_t least = 2 * (2 + typed.size() / 4);
	for (const std::string &name : known) {
		// A word that lacks only a suffix, such as a unit, is closer than one with a wrong letter.
		const std::string candidate = lowerCase(name);
		const bool cutShort =
		    typed.size() > 3 && candidate != typed && candidate.starts_with(typed);
		const size_t distance = cutShort ? 1 : 2 * editDistance(typed, candidate);
		if (distance < least) {
			least = distance;
			closest = &name;
		}
	}

	if (closest)
		return fmt::format("did you mean {}?", quote(*closest));
	return known.empty() ? "there are none here" : "choose from: " + join(known);
}

} // namespace ledpulse
