#include "dbus/client/output.h"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdio>
#include <tuple>

#include "base/error.h"

namespace ledpulse::client {

namespace {

bool continuesCharacter(char byte)
{
	return (static_cast<unsigned char>(byte) & 0xc0) == 0x80;
}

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
	const bool noCharacter =
	    (code >= 0xd800 && code < 0xe000) || code == 0xfffe || code == 0xffff || code > 0x10ffff;
	return code < leastOfSize[size] || noCharacter ? 0 : size;
}

size_t columnsOf(std::string_view text)
{
	return text.size() - static_cast<size_t>(std::ranges::count_if(text, continuesCharacter));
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
	if (std::puts(printable(line).c_str()) < 0 || std::fflush(stdout) != 0)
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
		std::ignore = std::fprintf(stderr, "ledpulsectl: %s\n", printable(line).c_str());
		lines.remove_prefix(std::min(line.size() + 1, lines.size()));
	}
}

std::string showTime(Time time)
{
	const Duration since = time.time_since_epoch();
	return fmt::format("{}.{:09} s", since / 1s, (since % 1s).count());
}

} // namespace ledpulse::client
