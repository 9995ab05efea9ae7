// SPDX-License-Identifier: MIT
#include "daemon/guard/line_records.h"

#include <algorithm>
#include <iomanip>
#include <set>
#include <sstream>

#include <fcntl.h>
#include <pwd.h>
#include <spdlog/spdlog.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/fd.h"
#include "base/printable.h"

namespace ledpulse::daemon {

namespace {

constexpr std::string_view recordPrefix = "ledpulse-line-";
constexpr int recordVersion = 1;
constexpr off_t maxRecordSize = 16384;

/// These two are the unit's User= and RuntimeDirectory=.
constexpr const char *serviceUser = "ledpulsed";
constexpr const char *serviceDirectory = "/run/ledpulse";
constexpr const char *fallbackDirectory = "/dev/shm";

std::string formatRecord(const LineRecord &record)
{
	const device::Pin &pin = record.pin;
	std::ostringstream text;
	text << recordVersion << ' ' << std::quoted(record.boardFile) << ' ' << std::quoted(record.led)
	     << ' ' << record.isFlash << ' ' << record.index << ' ' << std::quoted(record.description)
	     << ' ' << std::quoted(record.chipLabel) << ' ' << std::quoted(pin.chip) << ' '
	     << pin.offset << ' ' << pin.activeLow << ' ' << static_cast<unsigned>(pin.drive) << ' '
	     << static_cast<unsigned>(pin.bias) << " end\n";
	return text.str();
}

std::optional<LineRecord> parseRecord(const std::string &content)
{
	LineRecord record;
	device::Pin &pin = record.pin;
	int version = 0;
	unsigned drive = 0;
	unsigned bias = 0;
	std::string end;
	std::istringstream text(content);
	text >> version >> std::quoted(record.boardFile) >> std::quoted(record.led) >> record.isFlash >>
	    record.index >> std::quoted(record.description) >> std::quoted(record.chipLabel) >>
	    std::quoted(pin.chip) >> pin.offset >> pin.activeLow >> drive >> bias >> end;
	if (version != recordVersion || end != "end" || pin.chip.empty() ||
	    drive > static_cast<unsigned>(device::Drive::OpenSource) ||
	    bias > static_cast<unsigned>(device::Bias::AsFound))
		return std::nullopt;

	pin.drive = static_cast<device::Drive>(drive);
	pin.bias = static_cast<device::Bias>(bias);
	record.description = printable(record.description);
	return record;
}

/// Anyone may put a file in /dev/shm, and a forged record could make root drive any line.
bool isTrusted(const struct stat &status)
{
	if (!S_ISREG(status.st_mode) || status.st_nlink != 1 || (status.st_mode & (S_IWGRP | S_IWOTH)))
		return false;
	if (status.st_uid == 0 || status.st_uid == geteuid())
		return true;
	const passwd *user = getpwnam(serviceUser);
	return user && user->pw_uid == status.st_uid;
}

std::optional<LineRecord> readRecord(const std::filesystem::path &path)
{
	const Fd file(::open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
	struct stat status{};
	// An empty file may be a record that a daemon is about to write.
	if (!file || fstat(file.get(), &status) < 0 || !isTrusted(status) || status.st_size == 0)
		return std::nullopt;

	std::string content(static_cast<size_t>(std::min(status.st_size, maxRecordSize)), '\0');
	const bool whole = read(file.get(), content.data(), content.size()) == status.st_size;
	auto record = whole ? parseRecord(content) : std::nullopt;
	if (record) {
		record->path = path;
		record->pin.place = printable(path.string());
	} else {
		spdlog::warn("{}: this record of a line is damaged", printable(path.string()));
		unlink(path.c_str());
	}
	return record;
}

/// Returns the newest first.
std::vector<std::filesystem::path> recordPaths()
{
	std::vector directories{runtimeDirectory()};
	// Someone who runs --flash-off by hand also means the lines of the service.
	if (directories[0] == fallbackDirectory)
		directories.emplace_back(serviceDirectory);

	std::multimap<std::filesystem::file_time_type, std::filesystem::path, std::greater<>> byAge;
	for (const std::filesystem::path &directory : directories) {
		std::error_code error;
		for (std::filesystem::directory_iterator entry(directory, error), end; entry != end;
		     entry.increment(error)) {
			if (entry->path().filename().string().starts_with(recordPrefix))
				byAge.emplace(entry->last_write_time(error), entry->path());
		}
	}

	std::vector<std::filesystem::path> paths;
	paths.reserve(byAge.size());
	for (const auto &[time, path] : byAge)
		paths.push_back(path);
	return paths;
}

void writeRecord(LineRecord &record)
{
	std::string path = runtimeDirectory() / fmt::format("{}XXXXXX", recordPrefix);
	const Fd file(checked(mkostemp(path.data(), O_CLOEXEC), "mkostemp"));
	record.path = path;
	// --flash-off may be run by another user than the daemon.
	fchmod(file.get(), 0644);
	if (const int error = writeAll(file, formatRecord(record))) {
		record.remove();
		throw std::system_error(error, std::generic_category());
	}
}

} // namespace

void LineRecord::remove() const
{
	if (!path.empty())
		unlink(path.c_str());
}

std::filesystem::path runtimeDirectory()
{
	// The unit's RemoveIPC= clears /dev/shm at each stop, so the unit has a RuntimeDirectory=.
	const char *given = getenv("RUNTIME_DIRECTORY");
	const std::string_view first = given ? given : "";
	return first.empty() ? fallbackDirectory : first.substr(0, first.find(':'));
}

LineRecords guardedLines(const board::Board &board)
{
	LineRecords lines;
	for (const board::Led &led : board.leds) {
		for (size_t index = 0; led.needsGuard() && index < led.pins.size(); index++) {
			const device::Pin &pin = led.pins[index];
			lines.push_back({.boardFile = boardFileName(board.path),
			                 .led = led.name,
			                 .isFlash = led.isFlash(),
			                 .index = index,
			                 .description = fmt::format("{} ({})", describe(pin), pin.label),
			                 .pin = pin});
		}
	}
	return lines;
}

LineRecords readLineRecords(const device::GpioInventory &inventory)
{
	LineRecords records;
	std::set<device::Location> seen;
	for (const std::filesystem::path &path : recordPaths()) {
		auto record = readRecord(path);
		if (!record)
			continue;

		// A chip whose driver was bound again may have a new number, and another chip its old one.
		auto location = locate(record->pin, inventory);
		if (!record->chipLabel.empty() &&
		    (!location || location->device->label() != record->chipLabel)) {
			record->pin.chip = record->chipLabel;
			location = locate(record->pin, inventory);
		}

		if (location && !seen.insert(*location).second)
			record->remove();
		else
			records.push_back(std::move(*record));
	}
	std::ranges::sort(records, {},
	                  [](const LineRecord &record) { return std::tie(record.led, record.index); });
	return records;
}

LineRecords writeLineRecords(const board::Board &board, const device::GpioInventory &inventory)
{
	LineRecords written;
	for (LineRecord &record : guardedLines(board)) {
		try {
			const device::Location location = inventory.find(record.pin);
			record.chipLabel = location.device->label();
			record.pin.chip = location.device->name();
			record.pin.offset = location.offset;
			writeRecord(record);
			written.push_back(std::move(record));
		} catch (const std::runtime_error &error) {
			spdlog::warn("cannot record {} in {}: {}; so --flash-off will need the board file",
			             record.description, runtimeDirectory().string(), error.what());
		}
	}
	return written;
}

std::optional<device::Location> locate(const device::Pin &pin,
                                       const device::GpioInventory &inventory)
{
	try {
		return pin.kind == &device::gpioLine ? std::optional(inventory.find(pin)) : std::nullopt;
	} catch (const std::runtime_error &) {
		return std::nullopt;
	}
}

std::string boardFileName(const std::filesystem::path &path)
{
	std::error_code ignored;
	return std::filesystem::absolute(path, ignored).lexically_normal().string();
}

} // namespace ledpulse::daemon
