// SPDX-License-Identifier: MIT
#include "daemon/guard/budget_files.h"

#include <fcntl.h>
#include <spdlog/spdlog.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>

#include "base/error.h"
#include "daemon/guard/line_records.h"

namespace ledpulse::daemon {

namespace {

constexpr std::string_view prefix = "ledpulse-budget-";

/// FNV-1a. Unlike std::hash, it is the same in every release.
uint64_t hashOf(std::string_view text)
{
	uint64_t hash = 0xcbf29ce484222325;
	for (const char byte : text)
		hash = (hash ^ static_cast<unsigned char>(byte)) * 0x100000001b3;
	return hash;
}

/// Anyone may put a file in /dev/shm.
bool isOurs(const struct stat &status)
{
	return S_ISREG(status.st_mode) && status.st_nlink == 1 && status.st_uid == geteuid();
}

/// The file is locked while it is open, so that another daemon does not remove it.
Fd openRecordFile(const std::filesystem::path &path)
{
	for (int attempt = 0; attempt < 100; attempt++) {
		Fd file(
		    checked(::open(path.c_str(), O_RDWR | O_CREAT | O_NOFOLLOW | O_CLOEXEC, 0600), "open"));
		const bool locked = flock(file.get(), LOCK_SH | LOCK_NB) == 0;
		struct stat status{};
		checked(fstat(file.get(), &status), "fstat");
		if (status.st_nlink > 0 && !isOurs(status))
			break;
		if (locked && status.st_nlink > 0) {
			// On a full file system, the first write to a page without room would be a SIGBUS.
			if (const int error = posix_fallocate(file.get(), 0, sizeof(guard::BudgetRecord)))
				throw std::system_error(error, std::generic_category());
			return file;
		}
		usleep(1000);
	}
	throw std::system_error(EPERM, std::generic_category());
}

/// With no file, the memory is anonymous.
guard::BudgetRecord *map(const Fd &file)
{
	void *memory = mmap(nullptr, sizeof(guard::BudgetRecord), PROT_READ | PROT_WRITE,
	                    MAP_SHARED | MAP_POPULATE | (file ? 0 : MAP_ANONYMOUS), file.get(), 0);
	checked(memory == MAP_FAILED ? -1 : 0, "mmap");
	return static_cast<guard::BudgetRecord *>(memory);
}

/// A full budget needs no file, since a missing file means the same.
bool isFull(const Fd &file)
{
	guard::BudgetRecord record;
	return pread(file.get(), &record, sizeof(record), 0) == sizeof(record) &&
	       record.litSince.load() == Time() &&
	       record.fullAt.load() < std::chrono::steady_clock::now();
}

} // namespace

BudgetFiles::BudgetFiles(const Options &options) : directory_(runtimeDirectory())
{
	if (options.stateDirectory.empty())
		return;

	std::error_code error;
	const auto given = std::filesystem::absolute(options.stateDirectory / "", error);
	const auto resolved = std::filesystem::weakly_canonical(given, error);
	key_ = ((error ? given.lexically_normal() : resolved) / "").string();
	// A simulation must not change the budget of a real flash.
	key_ += options.simulate ? "\nsimulated\n" : "\nreal\n";
}

BudgetFiles::~BudgetFiles()
{
	const bool used = !mappings_.empty();
	for (const Mapping &mapping : mappings_)
		munmap(mapping.record, sizeof(guard::BudgetRecord));
	mappings_.clear();
	if (used)
		removeFullRecords();
}

guard::BudgetRecord *BudgetFiles::open(const board::Led &flash)
{
	if (key_.empty())
		return nullptr;

	const auto path = directory_ / fmt::format("{}{:016x}", prefix, hashOf(key_ + flash.name));
	Mapping mapping;
	try {
		mapping.file = openRecordFile(path);
		mapping.record = map(mapping.file);
	} catch (const std::system_error &error) {
		spdlog::warn("{}: cannot keep the flash budget in {}: {}; so it starts spent", flash.name,
		             path.string(), error.code().message());
		mapping.record = map({});
		mapping.record->fullAt = std::chrono::steady_clock::now() +
		                         scaled(flash.flash.maxTimeout, 1 / flash.flash.maxDuty);
	}
	return mappings_.emplace_back(std::move(mapping)).record;
}

void BudgetFiles::removeFullRecords() const
{
	std::error_code error;
	for (std::filesystem::directory_iterator entry(directory_, error), end; entry != end;
	     entry.increment(error)) {
		if (!entry->path().filename().string().starts_with(prefix))
			continue;

		const Fd file(
		    ::open(entry->path().c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
		struct stat status{};
		if (flock(file.get(), LOCK_EX | LOCK_NB) == 0 && fstat(file.get(), &status) == 0 &&
		    isOurs(status) && isFull(file))
			unlink(entry->path().c_str());
	}
}

} // namespace ledpulse::daemon
