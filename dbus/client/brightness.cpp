// SPDX-License-Identifier: MIT
#include "dbus/client/brightness.h"

#include <algorithm>
#include <cmath>

#include "dbus/client/verb.h"

namespace ledpulse::client {

namespace {

unsigned maxLevel(const Levels &levels)
{
	return static_cast<unsigned>(levels.size() - 1);
}

void requireCurrent(const Levels &levels)
{
	if (!currentKnown(levels))
		failWith(Status::Usage,
		         "this LED's current in mA is not known; use a level or a percentage, or give "
		         "the current in the board file");
}

int signOf(char letter)
{
	if (letter == '+' || letter == '-')
		return letter == '+' ? 1 : -1;
	return 0;
}

/// Converts an amount in levels or percent to levels. Only an amount of 0 gives 0.
unsigned levelsIn(const Amount &amount, const Levels &levels)
{
	const double top = maxLevel(levels);
	const double exact = amount.unit == Amount::Unit::Level ? amount.size : amount.size * top / 100;
	return amount.size == 0 ? 0 : static_cast<unsigned>(std::clamp(std::round(exact), 1.0, top));
}

unsigned nearestLit(const Levels &levels, double microamps)
{
	const double reachable = std::clamp<double>(microamps, 0, levels.back());
	const auto nearest =
	    std::ranges::min_element(levels.begin() + 1, levels.end(), {},
	                             [&](uint32_t current) { return std::abs(current - reachable); });
	return static_cast<unsigned>(nearest - levels.begin());
}

unsigned absoluteLevel(const Amount &amount, const Levels &levels)
{
	const unsigned top = maxLevel(levels);
	const bool current = amount.unit == Amount::Unit::Microamps;
	const double most = amount.unit == Amount::Unit::Percent ? 100 : top;
	if (current ? std::round(amount.size) > levels.back() : amount.size > most)
		failWith(Status::Usage, "that is above the top level, which is {}, or 100%{}", top,
		         currentKnown(levels) ? ", or " + showMilliamps(levels, top) : "");
	return current && amount.size > 0 ? nearestLit(levels, amount.size) : levelsIn(amount, levels);
}

double percentOf(const Levels &levels, unsigned level)
{
	level = std::min(level, maxLevel(levels));
	if (level == 0)
		return 0;
	for (int decimals = 0;; decimals++) {
		const double scale = std::pow(10, decimals);
		const double percent = std::round(100 * scale * level / maxLevel(levels)) / scale;
		if (levelsIn({percent, Amount::Unit::Percent}, levels) == level)
			return percent;
	}
}

} // namespace

Amount parseAmount(std::string_view text)
{
	Amount amount;
	std::string rest = lowerCase(text);
	if (!rest.empty() && signOf(rest.front()) != 0) {
		amount.direction = signOf(rest.front());
		rest.erase(0, 1);
	} else if (!rest.empty() && signOf(rest.back()) != 0) {
		amount.direction = signOf(rest.back());
		rest.pop_back();
	}

	const size_t digits = std::min(rest.find_first_not_of("0123456789."), rest.size());
	const auto number = parseNumber<double>(rest.substr(0, digits));
	std::string unit = rest.substr(digits);
	std::erase(unit, ' ');
	const bool level = unit.empty() && rest.find('.') == std::string::npos;
	if (!number || (!level && unit != "%" && unit != "ma"))
		failWith(Status::Usage,
		         "{} is no brightness; give a level (7), a percentage (50%), a current (12mA), or "
		         "a step (+1, +10%, 10%-)",
		         quote(text));

	amount.size = unit == "ma" ? *number * 1000 : *number;
	if (!level)
		amount.unit = unit == "%" ? Amount::Unit::Percent : Amount::Unit::Microamps;
	return amount;
}

unsigned levelFor(const Amount &amount, const Levels &levels, unsigned level)
{
	if (amount.unit == Amount::Unit::Microamps)
		requireCurrent(levels);
	if (amount.direction == 0)
		return absoluteLevel(amount, levels);
	if (amount.size == 0)
		return level;

	unsigned steps = 0;
	if (amount.unit == Amount::Unit::Microamps) {
		const unsigned nearest = nearestLit(levels, levels[level] + amount.direction * amount.size);
		steps = std::max(1U, std::max(nearest, level) - std::min(nearest, level));
	} else {
		steps = levelsIn(amount, levels);
	}

	if (amount.direction > 0)
		return std::min(level + steps, maxLevel(levels));
	const unsigned least = amount.unit == Amount::Unit::Level ? 0 : std::min(level, 1U);
	return level - std::min(steps, level - least);
}

std::string showPercent(const Levels &levels, unsigned level)
{
	return fmt::format("{}%", percentOf(levels, level));
}

std::string showMilliamps(const Levels &levels, unsigned level)
{
	requireCurrent(levels);
	return fmt::format("{}mA", levels.at(level) / 1000.0);
}

Json::Members levelMembers(const std::string &name, const Levels &levels, unsigned level)
{
	return {{"name", name},
	        {"brightness", level},
	        {"max_brightness", maxLevel(levels)},
	        {"microamps", currentKnown(levels) ? Json(levels.at(level)) : Json()},
	        {"percent", percentOf(levels, level)}};
}

} // namespace ledpulse::client
