// SPDX-License-Identifier: MIT
#pragma once

#include <filesystem>
#include <string>
#include <utility>

#include <unistd.h>

#include "base/time.h"

namespace ledpulse {

/// Owns a file descriptor.
class Fd
{
public:
	Fd() = default;
	explicit Fd(int fd) : fd_(fd) {}
	Fd(Fd &&other) noexcept : fd_(std::exchange(other.fd_, -1)) {}

	Fd &operator=(Fd &&other) noexcept
	{
		std::swap(fd_, other.fd_);
		return *this;
	}

	~Fd()
	{
		if (fd_ >= 0)
			close(fd_);
	}

	int get() const { return fd_; }
	explicit operator bool() const { return fd_ >= 0; }

private:
	int fd_ = -1;
};

/// Wakes a thread that polls fd(). Any thread may call signal(), which never blocks.
class EventFd
{
public:
	EventFd();

	void signal() const noexcept;
	void clear() const noexcept;
	int fd() const { return fd_.get(); }

private:
	Fd fd_;
};

/// Makes fd() readable at an absolute time.
class TimerFd
{
public:
	TimerFd();

	/// Forgets any earlier setting or expiry. \a when may be `never`.
	void set(Time when, Duration repeat = {}) const noexcept;
	/// Whether the timer has expired since the last call of set() or expired().
	bool expired() const noexcept;
	int fd() const { return fd_.get(); }

private:
	Fd fd_;
};

/// Throws std::system_error, with EFBIG if the file holds more than \a limit bytes.
std::string readFile(const std::filesystem::path &path, size_t limit);

/// Returns 0 or an errno.
[[nodiscard]] int writeAll(const Fd &fd, std::string_view bytes);

} // namespace ledpulse
