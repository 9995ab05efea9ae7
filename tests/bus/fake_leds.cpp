// SPDX-License-Identifier: MIT

// Preloaded into a program, this hands each open() of /dev/uleds or of a path in /sys/class/leds,
// and each write() to what was opened, to fake_leds.py, which plays the kernel. FAKE_LEDS names
// its directory. Each request takes one connection to the socket "kernel" there:
//
//   "r PATH" or "w PATH"    is answered with the file to open instead, or with an errno
//   "write FILE\nBYTES"     is answered with an errno, or 0

#include <array>
#include <cerrno>
#include <cstdlib>
#include <string>

#include <dlfcn.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <unistd.h>

namespace {

template <typename Function>
Function *real(const char *name)
{
	return reinterpret_cast<Function *>(dlsym(RTLD_NEXT, name));
}

std::string directory()
{
	const char *path = getenv("FAKE_LEDS");
	return std::string(path ? path : "/nonexistent") + '/';
}

std::string callKernel(const std::string &request)
{
	sockaddr_un address{AF_UNIX, {}};
	(directory() + "kernel").copy(std::data(address.sun_path), sizeof(address.sun_path) - 1);
	const int fd = socket(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0);

	std::array<char, 512> reply{};
	const bool replied =
	    connect(fd, reinterpret_cast<sockaddr *>(&address), sizeof(address)) == 0 &&
	    send(fd, request.data(), request.size(), MSG_NOSIGNAL) > 0 &&
	    recv(fd, reply.data(), reply.size() - 1, 0) > 0;
	close(fd);
	return replied ? reply.data() : std::to_string(ENOENT);
}

std::string fileBehind(int fd)
{
	std::array<char, 512> path{};
	const std::string link = "/proc/self/fd/" + std::to_string(fd);
	return readlink(link.c_str(), path.data(), path.size() - 1) > 0 ? path.data() : "";
}

} // namespace

// As in fake_gpio.cpp, these are declared by symbol name, to avoid the C library's declarations.
extern "C" {
int fakeOpen(const char *path, int flags, mode_t mode) __asm__("open");
[[gnu::alias("open")]] int fakeOpen64(const char *path, int flags, mode_t mode) __asm__("open64");
ssize_t fakeWrite(int fd, const void *bytes, size_t size) __asm__("write");
}

int fakeOpen(const char *path, int flags, mode_t mode)
{
	const auto next = real<decltype(fakeOpen)>("open64");
	const std::string name = path;
	if (name != "/dev/uleds" && !name.starts_with("/sys/class/leds/"))
		return next(path, flags, mode);

	const std::string reply = callKernel(((flags & O_ACCMODE) == O_RDONLY ? "r " : "w ") + name);
	if (reply.starts_with('/'))
		return next(reply.c_str(), flags, mode);
	errno = std::stoi(reply);
	return -1;
}

ssize_t fakeWrite(int fd, const void *bytes, size_t size)
{
	const std::string file = fileBehind(fd);
	if (!file.starts_with(directory()))
		return real<decltype(fakeWrite)>("write")(fd, bytes, size);

	const std::string text(static_cast<const char *>(bytes), size);
	const int error = std::stoi(callKernel("write " + file + '\n' + text));
	errno = error;
	return error ? -1 : static_cast<ssize_t>(size);
}
