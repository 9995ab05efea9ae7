// SPDX-License-Identifier: MIT
#pragma once

#include <deque>
#include <functional>
#include <string>

#include "base/fd.h"

namespace ledpulse::daemon {

/// Writes log lines to stderr without blocking, so that a stalled reader cannot stall the main
/// thread. It keeps a backlog of the newest lines, and counts the older ones that it drops.
///
/// spdlog's asynchronous logger is no substitute, because it can block too. By default, logging
/// waits when its queue is full. With overrun_oldest it does not, but the destructor of its
/// thread_pool still joins, with no timeout, the thread that is blocked writing to stderr, so the
/// daemon would hang at exit. Setting O_NONBLOCK on stderr would affect every process that shares
/// it.
class LogOutput
{
public:
	/// \a droppedMessage formats the line that is written in place of that many dropped lines.
	explicit LogOutput(std::function<std::string(size_t)> droppedMessage);
	LogOutput(const LogOutput &) = delete;
	LogOutput &operator=(const LogOutput &) = delete;
	/// Waits up to drainTimeout for the reader to accept the backlog.
	~LogOutput();

	void write(std::string line);
	/// Writes as much as stderr accepts now, and returns true if nothing is left.
	bool flush();

private:
	ssize_t writeSome(std::string_view bytes) const;

	std::function<std::string(size_t)> droppedMessage_;
	bool socket_ = false;
	/// If stderr is a pipe or a terminal, it is reopened here with an O_NONBLOCK flag of its own.
	Fd reopened_;

	/// The unwritten part of the current line. The message about dropped_ lines follows, then
	/// backlog_.
	std::string current_;
	size_t dropped_ = 0;
	std::deque<std::string> backlog_;
	size_t backlogSize_ = 0;
};

} // namespace ledpulse::daemon
