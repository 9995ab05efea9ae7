// SPDX-License-Identifier: MIT
#include "daemon/log_output.h"

#include <climits>

#include <fcntl.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>

namespace ledpulse::daemon {

namespace {

constexpr size_t maxBacklogSize = 16 << 10;
constexpr Duration drainTimeout = 250ms;

bool writableWithin(Duration time)
{
	pollfd output{STDERR_FILENO, POLLOUT, 0};
	return poll(&output, 1, static_cast<int>(time / 1ms)) > 0;
}

} // namespace

LogOutput::LogOutput(std::function<std::string(size_t)> droppedMessage)
    : droppedMessage_(std::move(droppedMessage))
{
	struct stat status{};
	fstat(STDERR_FILENO, &status);
	socket_ = S_ISSOCK(status.st_mode);
	if (S_ISFIFO(status.st_mode) || isatty(STDERR_FILENO))
		reopened_ = Fd(open("/proc/self/fd/2", O_WRONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
}

LogOutput::~LogOutput()
{
	const Time deadline = std::chrono::steady_clock::now() + drainTimeout;
	while (!flush()) {
		const Duration left = deadline - std::chrono::steady_clock::now();
		if (left <= 0ns || !writableWithin(left))
			break;
	}
}

void LogOutput::write(std::string line)
{
	for (; backlogSize_ > maxBacklogSize; dropped_++) {
		backlogSize_ -= backlog_.front().size();
		backlog_.pop_front();
	}
	backlogSize_ += line.size();
	backlog_.push_back(std::move(line));
	flush();
}

bool LogOutput::flush()
{
	for (;;) {
		if (current_.empty() && dropped_ > 0) {
			current_ = droppedMessage_(std::exchange(dropped_, 0));
		} else if (current_.empty()) {
			if (backlog_.empty())
				return true;
			current_ = std::move(backlog_.front());
			backlog_.pop_front();
			backlogSize_ -= current_.size();
		}

		const ssize_t written = writeSome(current_);
		if (written < 0 && errno == EAGAIN)
			return false;
		// Any other error means that stderr is unusable, so discard the line.
		current_.erase(0, written > 0 ? static_cast<size_t>(written) : std::string::npos);
	}
}

ssize_t LogOutput::writeSome(std::string_view bytes) const
{
	if (socket_)
		return send(STDERR_FILENO, bytes.data(), bytes.size(), MSG_DONTWAIT | MSG_NOSIGNAL);
	if (reopened_)
		return ::write(reopened_.get(), bytes.data(), bytes.size());

	// stderr is a file, or a pipe that could not be reopened. A writable pipe takes PIPE_BUF bytes
	// without blocking.
	if (writableWithin(0ns))
		return ::write(STDERR_FILENO, bytes.data(), std::min<size_t>(bytes.size(), PIPE_BUF));
	errno = EAGAIN;
	return -1;
}

} // namespace ledpulse::daemon
