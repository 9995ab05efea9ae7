// SPDX-License-Identifier: MIT
#include "base/fd.h"

#include <algorithm>
#include <array>

#include <fcntl.h>
#include <sys/eventfd.h>
#include <sys/timerfd.h>

#include "base/error.h"

namespace ledpulse {

EventFd::EventFd() : fd_(checked(eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK), "eventfd")) {}

void EventFd::signal() const noexcept
{
	eventfd_write(fd(), 1);
}

void EventFd::clear() const noexcept
{
	eventfd_t count = 0;
	eventfd_read(fd(), &count);
}

TimerFd::TimerFd()
    : fd_(checked(timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK), "timerfd"))
{
}

void TimerFd::set(Time when, Duration repeat) const noexcept
{
	itimerspec setting{};
	if (when != never) {
		// An it_value of zero would disarm the timer.
		setting.it_value = toTimespec(std::max(when, Time(1ns)));
		setting.it_interval = toTimespec(Time(repeat));
	}
	timerfd_settime(fd(), TFD_TIMER_ABSTIME, &setting, nullptr);
}

bool TimerFd::expired() const noexcept
{
	uint64_t expiries = 0;
	return read(fd(), &expiries, sizeof(expiries)) > 0;
}

std::string readFile(const std::filesystem::path &path, size_t limit)
{
	const Fd file(checked(open(path.c_str(), O_RDONLY | O_CLOEXEC), path.c_str()));

	std::string content;
	std::array<char, 4096> block{};
	while (const ssize_t size =
	           checked(read(file.get(), block.data(), block.size()), path.c_str())) {
		content.append(block.data(), static_cast<size_t>(size));
		if (content.size() > limit)
			throw std::system_error(EFBIG, std::generic_category(), path);
	}
	return content;
}

int writeAll(const Fd &fd, std::string_view bytes)
{
	while (!bytes.empty()) {
		const ssize_t written = write(fd.get(), bytes.data(), bytes.size());
		if (written >= 0)
			bytes.remove_prefix(static_cast<size_t>(written));
		else if (errno != EINTR)
			return errno;
	}
	return 0;
}

} // namespace ledpulse
