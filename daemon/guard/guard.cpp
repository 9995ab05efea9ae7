// SPDX-License-Identifier: MIT
#include "daemon/guard/guard.h"

#include <array>
#include <csignal>

#include <poll.h>
#include <sys/wait.h>

#include "base/error.h"
#include "daemon/guard/guard_process.h"

namespace ledpulse::daemon {

namespace {

/// If its writes work, the guard exits within this time, and the next daemon finds the lines free.
constexpr Duration guardExitTime = 200ms;

} // namespace

Guard::Guard(const guard::Tasks &tasks, int priority, size_t maxRealtimeThreads)
    : tasks_(tasks), realtimePriority_(priority), threads_(1 + maxRealtimeThreads)
{
	std::array<int, 2> ends{};
	checked(socketpair(AF_UNIX, SOCK_SEQPACKET | SOCK_CLOEXEC, 0, ends.data()), "socketpair");
	socket_ = Fd(ends[0]);
	Fd guardsEnd(ends[1]);

	pid_ = checked(fork(), "cannot start the flash guard");
	if (pid_ == 0) {
		socket_ = Fd();
		runGuardProcess(tasks, threads_, guardsEnd, priority);
	}

	// Wait until the guard has detached, because until then a signal could kill both processes.
	guardsEnd = Fd();
	const auto priorityLeft = receiveByte(socket_);
	if (!priorityLeft)
		fail("the flash guard died as it started");
	realtimePriority_ = *priorityLeft;
	threads_[0].lock();
	sendByte(socket_, 1);
}

Guard::~Guard()
{
	// Daemon destroys its threads before this object, so the real-time threads have ended.
	markWriterDead(tasks_);
	threads_[0].unlock();
	tasksInDaemon_.reset();

	kill(pid_, SIGCONT);
	shutdown(fd(), SHUT_WR);
	pollfd hangUp{fd(), 0, 0};
	if (poll(&hangUp, 1, guardExitTime / 1ms) > 0)
		waitpid(pid_, nullptr, 0);
}

void Guard::registerRealtimeThread(size_t count) noexcept
{
	threads_[++registered_].lock();
	sendByte(socket_, registered_ < count ? 1 : 0);
}

std::optional<size_t> Guard::receiveCut() const
{
	size_t led = 0;
	if (recv(fd(), &led, sizeof(led), MSG_DONTWAIT) != sizeof(led))
		return std::nullopt;
	return led;
}

void Guard::runTasksInDaemon()
{
	markDaemonExiting();
	tasksInDaemon_.emplace(tasks_, realtimePriority_, [](size_t /*led*/) {}, [] {});
}

} // namespace ledpulse::daemon
