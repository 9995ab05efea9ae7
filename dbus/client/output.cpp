// SPDX-License-Identifier: MIT
#include "dbus/client/output.h"

#include <algorithm>

#include <unistd.h>

#include "base/error.h"
#include "dbus/client/interrupts.h"

namespace ledpulse::client {

Json::Json(double value) : text_(fmt::format("{}", value)) {}

Json::Json(const std::string &value) : text_(1, '"')
{
	for (const char letter : printable(value)) {
		if (letter == '"' || letter == '\\')
			text_ += '\\';
		text_ += letter;
	}
	text_ += '"';
}

Json Json::object(const Members &members)
{
	Names items;
	for (const auto &[name, value] : members)
		items.push_back(Json(name).text_ + ':' + value.text_);

	Json result;
	result.text_ = '{' + join(items, ",") + '}';
	return result;
}

void printLine(std::string_view line)
{
	if (!writeAll(STDOUT_FILENO, printable(line) + '\n'))
		fail("cannot write the output: {}", errorText(errno));
}

void printJson(const Json &value)
{
	printLine(value.text());
}

void printTable(const std::vector<Names> &rows)
{
	std::vector<size_t> widths;
	for (const Names &row : rows) {
		widths.resize(std::max(widths.size(), row.size()));
		for (size_t column = 0; column < row.size(); column++)
			widths[column] = std::max(widths[column], columnsOf(row[column]));
	}

	for (const Names &row : rows) {
		std::string line;
		for (size_t column = 0; column < row.size(); column++)
			line += row[column] + std::string(widths[column] + 2 - columnsOf(row[column]), ' ');
		printLine(line.erase(line.find_last_not_of(' ') + 1));
	}
}

void printNote(std::string_view lines)
{
	while (!lines.empty()) {
		const std::string_view line = lines.substr(0, lines.find('\n'));
		writeAll(STDERR_FILENO, "ledpulsectl: " + printable(line) + '\n');
		lines.remove_prefix(std::min(line.size() + 1, lines.size()));
	}
}

} // namespace ledpulse::client
