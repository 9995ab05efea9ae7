// SPDX-License-Identifier: MIT
#include "dbus/client/color.h"

#include <algorithm>
#include <array>

#include "dbus/client/verb.h"

namespace ledpulse::client {

namespace {

const std::map<std::string, uint32_t> named{
    {"amber", 0xffbf00}, {"black", 0x000000},  {"blue", 0x0000ff},    {"cyan", 0x00ffff},
    {"green", 0x00ff00}, {"lime", 0x80ff00},   {"magenta", 0xff00ff}, {"orange", 0xff8000},
    {"pink", 0xff60a0},  {"purple", 0x8000ff}, {"red", 0xff0000},     {"violet", 0xa040ff},
    {"white", 0xffffff}, {"yellow", 0xffff00},
};

std::optional<uint32_t> parseHex(std::string digits)
{
	if (digits.starts_with('#'))
		digits.erase(0, 1);
	else if (digits.size() != 6)
		return std::nullopt;
	if (digits.size() == 3)
		digits = {digits[0], digits[0], digits[1], digits[1], digits[2], digits[2]};
	if (digits.size() != 6 || digits.find_first_not_of("0123456789abcdef") != std::string::npos)
		return std::nullopt;
	return static_cast<uint32_t>(std::stoul(digits, nullptr, 16));
}

/// Parses "255,128,0". The daemon checks the number of values and their range.
std::optional<std::vector<uint32_t>> parseList(std::string_view text)
{
	std::vector<uint32_t> values;
	for (size_t comma = 0; comma != std::string_view::npos;) {
		comma = text.find(',');
		const auto value = parseNumber<uint32_t>(text.substr(0, comma));
		if (!value)
			return std::nullopt;
		values.push_back(*value);
		text.remove_prefix(std::min(comma, text.size() - 1) + 1);
	}
	return values;
}

std::vector<uint32_t> rgbToIntensity(uint32_t rgb, std::string_view text, const Names &colors)
{
	constexpr std::array primaries{"red", "green", "blue"};

	std::vector<uint32_t> intensity(colors.size());
	for (size_t i = 0; i < primaries.size(); i++) {
		const uint32_t value = rgb >> (16 - 8 * i) & 0xff;
		const auto component = std::ranges::find(colors, primaries[i]);
		if (component != colors.end())
			intensity[static_cast<size_t>(component - colors.begin())] = value;
		else if (value > 0)
			failWith(Status::Usage, "{} needs {}, and the LED has only {}", quote(text),
			         primaries[i], join(colors));
	}
	return intensity;
}

} // namespace

std::vector<uint32_t> parseColor(std::string_view text, const Names &colors)
{
	const std::string word = lowerCase(text);
	if (const auto own = std::ranges::find(colors, word); own != colors.end()) {
		std::vector<uint32_t> intensity(colors.size());
		intensity[static_cast<size_t>(own - colors.begin())] = 255;
		return intensity;
	}
	if (const auto known = named.find(word); known != named.end())
		return rgbToIntensity(known->second, text, colors);
	if (const auto rgb = parseHex(word))
		return rgbToIntensity(*rgb, text, colors);
	if (const auto list = parseList(word))
		return *list;

	Names names;
	for (const auto &[name, rgb] : named)
		names.push_back(name);
	failWith(
	    Status::Usage,
	    "{} is no colour; give '#ff8000', a value for each of {} as in 255,128,0, or a name: {}",
	    quote(text), join(colors), suggest(word, names));
}

} // namespace ledpulse::client
