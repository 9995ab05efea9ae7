// SPDX-License-Identifier: MIT

// Preloaded into a program, this stands in for the kernel's GPIO character devices beneath the
// real libgpiod, in both versions of the kernel's ABI. fake_gpio.py sets up the directory that
// FAKE_GPIO names:
//
//   gpiochipN            the label, then one line name to a row
//   gpiochipN.forbidden  if it exists, the chip cannot be opened
//   gpiochipN.M          locked while line M is requested; holds the ABI, consumer and flags
//   gpiochipN.M.events   a FIFO that carries an input's edge events
//   pwm/                 stands in for /sys/class/pwm; pwm.log has each write to an attribute
//   udev/                stands in for /run/udev
//   shared               a Shared
//
// A request is a lock on an open file, so it lasts, as the kernel's does, until the last process
// that shares it is gone. A line keeps its level after that.

#include <algorithm>
#include <array>
#include <atomic>
#include <cstdarg>
#include <cstdint>
#include <cstring>
#include <ctime>
#include <fstream>
#include <string>
#include <vector>

#include <dirent.h>
#include <dlfcn.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

namespace {

constexpr unsigned linesPerChip = 512;
constexpr unsigned gpioMajor = 254;

struct Control {
	/// Each write spins for this long. While it is UINT32_MAX a write keeps spinning, and while it
	/// is UINT32_MAX - 1 a write sleeps, as in the driver of a GPIO expander.
	std::atomic<uint32_t> delayNs;
	/// Each write fails with this errno, unless it is 0.
	std::atomic<uint32_t> error;
};

struct Write {
	uint64_t timeNs;
	uint32_t line;
	/// This is 1 for low and 2 for high, and is stored last to mark the entry as complete.
	std::atomic<uint32_t> state;
};

struct Shared {
	std::atomic<uint64_t> count;
	/// How often each chip has been unplugged.
	std::array<std::atomic<uint16_t>, 4> generations;
	std::array<Control, size_t{4} * linesPerChip> controls;
	/// Write n is at n modulo the size.
	std::array<Write, 1 << 20> writes;
	/// How many writes to each line are waiting.
	std::array<std::atomic<uint32_t>, size_t{4} * linesPerChip> waiting;
};

/// What a descriptor stands for.
struct Handle {
	enum class Kind : uint8_t { Other, Chip, Line, Attribute } kind;
	bool activeLow;
	unsigned line;
	uint16_t generation;
};

std::array<Handle, 8192> handles;

std::string inDirectory(std::string_view name)
{
	const char *directory = getenv("FAKE_GPIO");
	return std::string(directory ? directory : ".") + '/' + std::string(name);
}

constexpr std::string_view pwmClass = "/sys/class/pwm";

std::string redirected(std::string_view path)
{
	if (constexpr std::string_view chips = "/sys/bus/gpio/devices"; path.starts_with(chips))
		return inDirectory("sysfs") + std::string(path.substr(chips.size()));
	return path.starts_with(pwmClass)
	           ? inDirectory("pwm") + std::string(path.substr(pwmClass.size()))
	           : std::string(path);
}

template <typename Function>
Function *real(const char *name)
{
	return reinterpret_cast<Function *>(dlsym(RTLD_NEXT, name));
}

int failWith(int error)
{
	errno = error;
	return -1;
}

int openFile(const std::string &path, int flags, mode_t mode = 0644)
{
	const int fd = static_cast<int>(syscall(SYS_openat, AT_FDCWD, path.c_str(), flags, mode));
	if (fd >= 0)
		handles.at(static_cast<size_t>(fd)) = {};
	return fd;
}

Shared &shared()
{
	static void *const memory = mmap(nullptr, sizeof(Shared), PROT_READ | PROT_WRITE, MAP_SHARED,
	                                 openFile(inDirectory("shared"), O_RDWR | O_CLOEXEC), 0);
	return *static_cast<Shared *>(memory);
}

uint64_t nowNs()
{
	timespec time{};
	clock_gettime(CLOCK_MONOTONIC, &time);
	return static_cast<uint64_t>(time.tv_sec) * 1'000'000'000 + static_cast<uint64_t>(time.tv_nsec);
}

uint16_t generationOf(unsigned line)
{
	return shared().generations.at(line / linesPerChip);
}

bool isActive(const Handle &handle)
{
	for (uint64_t index = std::min<uint64_t>(shared().count, shared().writes.size());
	     index-- > 0;) {
		if (const Write &write = shared().writes.at(index); write.line == handle.line)
			return (write.state == 2) != handle.activeLow;
	}
	return handle.activeLow;
}

int drive(const Handle &handle, bool active)
{
	const Control &control = shared().controls.at(handle.line);
	if (const uint32_t error = control.error)
		return failWith(static_cast<int>(error));
	if (control.delayNs == UINT32_MAX - 1) {
		shared().waiting.at(handle.line)++;
		while (control.delayNs == UINT32_MAX - 1)
			usleep(500);
		shared().waiting.at(handle.line)--;
	}
	for (const uint64_t start = control.delayNs ? nowNs() : 0;
	     control.delayNs == UINT32_MAX || (start && nowNs() < start + control.delayNs);) {
	}

	Write &write = shared().writes.at(shared().count++ % shared().writes.size());
	write.line = handle.line;
	write.timeNs = nowNs();
	write.state = active != handle.activeLow ? 2 : 1;
	return 0;
}

std::string chipFile(unsigned line)
{
	return inDirectory("gpiochip" + std::to_string(line / linesPerChip));
}

std::string lineFile(unsigned line)
{
	return chipFile(line) + '.' + std::to_string(line % linesPerChip);
}

std::vector<std::string> rowsOf(const std::string &path)
{
	std::vector<std::string> rows;
	std::ifstream file(path);
	for (std::string row; std::getline(file, row);)
		rows.push_back(row);
	return rows;
}

int describeChip(unsigned firstLine, gpiochip_info &info)
{
	const auto rows = rowsOf(chipFile(firstLine));
	if (rows.empty())
		return failWith(ENODEV);
	info = {};
	("gpiochip" + std::to_string(firstLine / linesPerChip))
	    .copy(std::data(info.name), sizeof(info.name) - 1);
	rows.at(0).copy(std::data(info.label), sizeof(info.label) - 1);
	info.lines = static_cast<uint32_t>(rows.size() - 1);
	return 0;
}

template <typename Info>
int describeLine(unsigned line, Info &info)
{
	const auto names = rowsOf(chipFile(line));
	if (names.empty())
		return failWith(ENODEV);
	names.at(line % linesPerChip + 1).copy(std::data(info.name), sizeof(info.name) - 1);

	const int fd = openFile(lineFile(line), O_RDONLY);
	if (fd >= 0 && flock(fd, LOCK_SH | LOCK_NB) < 0) {
		if (const auto rows = rowsOf(lineFile(line)); rows.size() > 1)
			rows[1].copy(std::data(info.consumer), sizeof(info.consumer) - 1);
		info.flags = GPIOLINE_FLAG_KERNEL;
	}
	close(fd);
	return 0;
}

struct Request {
	int abi;
	unsigned line;
	const char *consumer;
	/// The flags are those of version 2 of the ABI.
	uint64_t flags;
	bool active;
};

uint64_t flagsOf(uint32_t old)
{
	constexpr std::array<std::pair<uint32_t, uint64_t>, 8> equivalents{
	    {{GPIOHANDLE_REQUEST_INPUT, GPIO_V2_LINE_FLAG_INPUT},
	     {GPIOHANDLE_REQUEST_OUTPUT, GPIO_V2_LINE_FLAG_OUTPUT},
	     {GPIOHANDLE_REQUEST_ACTIVE_LOW, GPIO_V2_LINE_FLAG_ACTIVE_LOW},
	     {GPIOHANDLE_REQUEST_OPEN_DRAIN, GPIO_V2_LINE_FLAG_OPEN_DRAIN},
	     {GPIOHANDLE_REQUEST_OPEN_SOURCE, GPIO_V2_LINE_FLAG_OPEN_SOURCE},
	     {GPIOHANDLE_REQUEST_BIAS_PULL_UP, GPIO_V2_LINE_FLAG_BIAS_PULL_UP},
	     {GPIOHANDLE_REQUEST_BIAS_PULL_DOWN, GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN},
	     {GPIOHANDLE_REQUEST_BIAS_DISABLE, GPIO_V2_LINE_FLAG_BIAS_DISABLED}}};
	uint64_t flags = 0;
	for (const auto &[first, second] : equivalents)
		flags |= old & first ? second : 0;
	return flags;
}

bool startsActive(const gpio_v2_line_config &config)
{
	const gpio_v2_line_attribute &attribute = config.attrs[0].attr;
	return config.num_attrs > 0 && attribute.id == GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES &&
	       (attribute.values & 1) != 0;
}

int configure(Handle &handle, uint64_t flags, bool active)
{
	const bool output = flags & GPIO_V2_LINE_FLAG_OUTPUT;
	const bool driven = flags & (GPIO_V2_LINE_FLAG_OPEN_DRAIN | GPIO_V2_LINE_FLAG_OPEN_SOURCE);
	const bool biased = flags & (GPIO_V2_LINE_FLAG_BIAS_PULL_UP | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN |
	                             GPIO_V2_LINE_FLAG_BIAS_DISABLED);
	if (!output && (driven || (biased && !(flags & GPIO_V2_LINE_FLAG_INPUT))))
		return failWith(EINVAL);

	std::ofstream(lineFile(handle.line), std::ios::app) << flags << '\n';
	handle.activeLow = flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW;
	return output ? drive(handle, active) : 0;
}

int requestLine(const Request &request, int &fd)
{
	fd = openFile(lineFile(request.line), O_RDWR | O_CREAT | O_CLOEXEC);
	if (flock(fd, LOCK_EX | LOCK_NB) < 0) {
		close(fd);
		return failWith(EBUSY);
	}
	std::ofstream(lineFile(request.line)) << request.abi << '\n' << request.consumer << '\n';

	if (request.flags & GPIO_V2_LINE_FLAG_INPUT) {
		const std::string fifo = lineFile(request.line) + ".events";
		mkfifo(fifo.c_str(), 0644);
		fd = openFile(fifo, O_RDWR | O_CLOEXEC);
	}

	Handle &handle = handles.at(static_cast<size_t>(fd));
	handle = {Handle::Kind::Line, false, request.line, generationOf(request.line)};
	if (configure(handle, request.flags, request.active) == 0)
		return 0;

	const int error = errno;
	close(fd);
	return failWith(error);
}

int chipIoctl(unsigned first, unsigned command, void *argument)
{
	switch (command) {
	case GPIO_GET_CHIPINFO_IOCTL:
		return describeChip(first, *static_cast<gpiochip_info *>(argument));
	case GPIO_GET_LINEINFO_IOCTL: {
		auto &info = *static_cast<gpioline_info *>(argument);
		return describeLine(first + info.line_offset, info);
	}
	case GPIO_V2_GET_LINEINFO_IOCTL: {
		auto &info = *static_cast<gpio_v2_line_info *>(argument);
		return describeLine(first + info.offset, info);
	}
	case GPIO_GET_LINEHANDLE_IOCTL: {
		auto &request = *static_cast<gpiohandle_request *>(argument);
		return requestLine({1, first + request.lineoffsets[0], std::data(request.consumer_label),
		                    flagsOf(request.flags), request.default_values[0] != 0},
		                   request.fd);
	}
	case GPIO_GET_LINEEVENT_IOCTL: {
		auto &request = *static_cast<gpioevent_request *>(argument);
		return requestLine({1, first + request.lineoffset, std::data(request.consumer_label),
		                    flagsOf(request.handleflags) | GPIO_V2_LINE_FLAG_INPUT, false},
		                   request.fd);
	}
	case GPIO_V2_GET_LINE_IOCTL: {
		auto &request = *static_cast<gpio_v2_line_request *>(argument);
		return requestLine({2, first + request.offsets[0], std::data(request.consumer),
		                    request.config.flags, startsActive(request.config)},
		                   request.fd);
	}
	default:
		return failWith(ENOTTY);
	}
}

int lineIoctl(Handle &handle, unsigned command, void *argument)
{
	switch (command) {
	case GPIOHANDLE_SET_LINE_VALUES_IOCTL:
		return drive(handle, static_cast<gpiohandle_data *>(argument)->values[0] != 0);
	case GPIO_V2_LINE_SET_VALUES_IOCTL:
		return drive(handle, (static_cast<gpio_v2_line_values *>(argument)->bits & 1) != 0);
	case GPIOHANDLE_GET_LINE_VALUES_IOCTL:
		static_cast<gpiohandle_data *>(argument)->values[0] = isActive(handle) ? 1 : 0;
		return 0;
	case GPIO_V2_LINE_GET_VALUES_IOCTL:
		static_cast<gpio_v2_line_values *>(argument)->bits = isActive(handle) ? 1 : 0;
		return 0;
	case GPIOHANDLE_SET_CONFIG_IOCTL: {
		const auto &config = *static_cast<gpiohandle_config *>(argument);
		return configure(handle, flagsOf(config.flags), config.default_values[0] != 0);
	}
	case GPIO_V2_LINE_SET_CONFIG_IOCTL: {
		const auto &config = *static_cast<gpio_v2_line_config *>(argument);
		return configure(handle, config.flags, startsActive(config));
	}
	default:
		return failWith(ENOTTY);
	}
}

/// As in sysfs, a write replaces the value, and fails once the file is gone.
ssize_t writeAttribute(int fd, const void *bytes, size_t size)
{
	if (struct stat status{}; fstat(fd, &status) < 0 || status.st_nlink == 0)
		return failWith(ENODEV);

	std::string path(4096, '\0');
	const std::string link = "/proc/self/fd/" + std::to_string(fd);
	path.resize(static_cast<size_t>(readlink(link.c_str(), path.data(), path.size())));
	const std::string row = std::to_string(nowNs()) + ' ' + path + ' ' +
	                        std::string(static_cast<const char *>(bytes), size);
	const int log = openFile(inDirectory("pwm.log"), O_WRONLY | O_CREAT | O_APPEND);
	syscall(SYS_write, log, row.data(), row.size());
	close(log);

	lseek(fd, 0, SEEK_SET);
	const ssize_t written = syscall(SYS_write, fd, bytes, size);
	return ftruncate(fd, written) < 0 ? -1 : written;
}

bool isAttribute(int fd)
{
	const auto index = static_cast<size_t>(fd);
	return index < handles.size() && handles.at(index).kind == Handle::Kind::Attribute;
}

/// The number in "/dev/gpiochipN", or -1.
int chipNumber(std::string_view path)
{
	constexpr std::string_view prefix = "/dev/gpiochip";
	return path.starts_with(prefix) && path.size() == prefix.size() + 1 ? path.back() - '0' : -1;
}

int openDevice(std::string_view path, int flags, mode_t mode)
{
	constexpr std::string_view sysfs = "/sys/bus/gpio/devices/";

	if (path == "/dev/uleds")
		return failWith(ENOENT); // unless fake_leds.cpp plays it
	if (path.starts_with(sysfs))
		return openFile(
		    inDirectory(path.substr(sysfs.size(), path.rfind('/') - sysfs.size())) + ".dev", flags);

	if (path.starts_with(pwmClass)) {
		const int fd = openFile(redirected(path), flags, mode);
		if (fd >= 0 && (flags & O_WRONLY))
			handles.at(static_cast<size_t>(fd)).kind = Handle::Kind::Attribute;
		return fd;
	}

	const int chip = chipNumber(path);
	if (chip < 0)
		return openFile(std::string(path), flags, mode);

	const unsigned first = static_cast<unsigned>(chip) * linesPerChip;
	if (std::ifstream(chipFile(first) + ".forbidden"))
		return failWith(EACCES);
	const int fd = openFile(chipFile(first), O_RDONLY | O_CLOEXEC);
	if (fd >= 0)
		handles.at(static_cast<size_t>(fd)) = {Handle::Kind::Chip, false, first,
		                                       generationOf(first)};
	return fd;
}

int statDevice(const char *path, struct stat *status, int flags)
{
	int chip = chipNumber(path);
	if (chip < 0)
		return fstatat(AT_FDCWD, redirected(path).c_str(), status, flags);

	const std::string file = chipFile(static_cast<unsigned>(chip) * linesPerChip);
	if (std::string link(32, '\0'); readlink(file.c_str(), link.data(), link.size() - 1) > 0)
		chip = chipNumber("/dev/" + link.substr(0, link.find('\0')));

	const int result = fstatat(AT_FDCWD, file.c_str(), status, 0);
	status->st_mode = S_IFCHR | 0660;
	status->st_rdev = makedev(gpioMajor, static_cast<unsigned>(chip));
	return result;
}

} // namespace

// The C library's headers declare these under several names, some of them inline, so they are
// defined here under their symbols' names alone.
extern "C" {
int fakeOpen(const char *path, int flags, mode_t mode) __asm__("open");
[[gnu::alias("open")]] int fakeOpen64(const char *path, int flags, mode_t mode) __asm__("open64");
int fakeStat(const char *path, struct stat *status) __asm__("stat");
[[gnu::alias("stat")]] int fakeStat64(const char *path, struct stat *status) __asm__("stat64");
int fakeLstat(const char *path, struct stat *status) __asm__("lstat");
[[gnu::alias("lstat")]] int fakeLstat64(const char *path, struct stat *status) __asm__("lstat64");
int fakeAccess(const char *path, int mode) __asm__("access");
char *fakeRealpath(const char *path, char *resolved) __asm__("realpath");
int fakeScandir(const char *path, dirent ***entries, void *filter,
                void *compare) __asm__("scandir64");
int fakeIoctl(int fd, unsigned command, void *argument) __asm__("ioctl");
int fakeOpenat(int directory, const char *path, int flags, mode_t mode) __asm__("openat");
[[gnu::alias("openat")]] int fakeOpenat64(int directory, const char *path, int flags,
                                          mode_t mode) __asm__("openat64");
ssize_t fakePwrite(int fd, const void *bytes, size_t size, off64_t offset) __asm__("pwrite64");
int fakeAddWatch(int fd, const char *path, uint32_t mask) __asm__("inotify_add_watch");
}

int fakeOpen(const char *path, int flags, mode_t mode)
{
	return openDevice(path, flags, mode);
}

int fakeStat(const char *path, struct stat *status)
{
	return statDevice(path, status, 0);
}

int fakeLstat(const char *path, struct stat *status)
{
	return statDevice(path, status, AT_SYMLINK_NOFOLLOW);
}

int fakeAccess(const char *path, int mode)
{
	return std::string_view(path).starts_with("/sys/bus/gpio/")
	           ? 0
	           : faccessat(AT_FDCWD, path, mode, 0);
}

char *fakeRealpath(const char *path, char *resolved)
{
	if (std::string_view(path).starts_with("/sys/dev/char/254:"))
		return strdup("/sys/bus/gpio");
	return real<char *(const char *, char *)>("realpath")(redirected(path).c_str(), resolved);
}

int fakeScandir(const char *path, dirent ***entries, void *filter, void *compare)
{
	const std::string directory = std::string_view(path) == "/dev" ? inDirectory("") : path;
	return real<decltype(fakeScandir)>("scandir64")(directory.c_str(), entries, filter, compare);
}

int fakeIoctl(int fd, unsigned command, void *argument)
{
	const bool isGpio = _IOC_TYPE(command) == _IOC_TYPE(GPIO_GET_CHIPINFO_IOCTL);
	Handle *const handle = isGpio ? &handles.at(static_cast<size_t>(fd)) : nullptr;

	if (!handle || handle->kind == Handle::Kind::Other)
		return static_cast<int>(syscall(SYS_ioctl, fd, command, argument));
	if (handle->generation != generationOf(handle->line))
		return failWith(ENODEV);
	return handle->kind == Handle::Kind::Chip ? chipIoctl(handle->line, command, argument)
	                                          : lineIoctl(*handle, command, argument);
}

int fakeOpenat(int directory, const char *path, int flags, mode_t mode)
{
	return static_cast<int>(syscall(SYS_openat, directory, redirected(path).c_str(), flags, mode));
}

ssize_t fakePwrite(int fd, const void *bytes, size_t size, off64_t offset)
{
	return isAttribute(fd) ? writeAttribute(fd, bytes, size)
	                       : real<decltype(fakePwrite)>("pwrite64")(fd, bytes, size, offset);
}

int fakeAddWatch(int fd, const char *path, uint32_t mask)
{
	const std::string_view name = path;
	const bool faked = name == "/dev" || name == "/run/udev";
	const std::string directory = faked ? inDirectory(name == "/dev" ? "" : "udev") : path;
	return static_cast<int>(syscall(SYS_inotify_add_watch, fd, directory.c_str(), mask));
}
