// SPDX-License-Identifier: MIT
#include "dbus/client/verb.h"

#include <algorithm>
#include <array>
#include <limits>

namespace ledpulse::client {

Names Arguments::all(const std::string &name) const
{
	return has(name) ? values_.at(name) : Names();
}

std::string Arguments::text(const std::string &name, const std::string &fallback) const
{
	return has(name) ? values_.at(name).back() : fallback;
}

std::optional<uint32_t> Arguments::number(const std::string &name) const
{
	const auto value = parseNumber<uint32_t>(text(name));
	if (has(name) && !value)
		failWith(Status::Usage, "{} takes a whole number, and not {}", name, quote(text(name)));
	return value;
}

std::optional<Duration> Arguments::duration(const std::string &name) const
{
	static constexpr std::array<std::pair<std::string_view, Duration>, 6> units{
	    {{"ns", 1ns}, {"us", 1us}, {"µs", 1us}, {"ms", 1ms}, {"s", 1s}, {"min", 1min}}};

	if (!has(name))
		return std::nullopt;

	const std::string given = text(name);
	const size_t digits = std::min(given.find_first_not_of("0123456789."), given.size());
	const auto count = parseNumber<double>(given.substr(0, digits));
	for (const auto &[suffix, unit] : units) {
		if (!count || given.substr(digits) != suffix)
			continue;
		if (*count > ratio(std::chrono::years(100), unit))
			failWith(Status::Usage, "{} {} is longer than 100 years", name, quote(given));
		return scaled(unit, *count);
	}
	failWith(Status::Usage, "{} takes a time with its unit, such as 250us, 500ms or 2s, and not {}",
	         name, quote(given));
}

std::string Arguments::choice(const std::string &name, const Names &choices) const
{
	std::string given = text(name);
	if (has(name) && std::ranges::find(choices, given) == choices.end())
		failWith(Status::Usage, "{} is one of {}, and not {}", name, join(choices), quote(given));
	return given;
}

uint32_t Arguments::durationIn(const std::string &name, Duration unit) const
{
	constexpr uint32_t most = std::numeric_limits<uint32_t>::max();

	const Duration given = duration(name).value_or(0ns);
	if (given % unit != 0ns || given / unit > most)
		failWith(Status::Usage, "{} takes a multiple of {} up to {}, and not {}", name,
		         showDuration(unit), showDuration(most * unit), quote(text(name)));
	return static_cast<uint32_t>(given / unit);
}

uint32_t Arguments::lengthIn(const std::string &name, Duration unit) const
{
	if (duration(name) == 0ns)
		failWith(Status::Usage, "{} must be more than 0; leave it out for the board's limit", name);
	return durationIn(name, unit);
}

std::map<std::string, std::string> parseAssignments(const Names &words)
{
	std::map<std::string, std::string> parameters;
	for (const std::string &word : words) {
		const size_t equals = word.find('=');
		if (equals == std::string::npos)
			failWith(Status::Usage, "{} is no parameter; write KEY=VALUE, such as delay_on=100",
			         quote(word));
		if (!parameters.emplace(word.substr(0, equals), word.substr(equals + 1)).second)
			failWith(Status::Usage, "{} is given twice", quote(word.substr(0, equals)));
	}
	return parameters;
}

void Arguments::exclude(const std::string &name, const Names &others) const
{
	for (const std::string &other : others) {
		if (has(name) && has(other))
			failWith(Status::Usage, "give {} or {}, not both", name, other);
	}
}

void Arguments::requireFor(const std::string &name, const Names &dependents) const
{
	for (const std::string &dependent : dependents) {
		if (has(dependent) && !has(name))
			failWith(Status::Usage, "{} goes with {}", dependent, name);
	}
}

void printListing(const Arguments &arguments, const std::vector<Names> &rows,
                  const std::vector<Json> &objects)
{
	if (arguments.json()) {
		printJson(objects);
	} else if (arguments.has("--names")) {
		for (size_t row = 1; row < rows.size(); row++)
			printLine(rows[row].front());
	} else {
		printTable(rows);
	}
}

} // namespace ledpulse::client
