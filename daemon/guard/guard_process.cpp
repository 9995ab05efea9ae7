// SPDX-License-Identifier: MIT
#include "daemon/guard/guard_process.h"

#include <csignal>
#include <thread>
#include <tuple>

#include <sys/prctl.h>

#include "daemon/guard/task_threads.h"
#include "realtime/memory.h"
#include "realtime/policy.h"

namespace ledpulse::daemon {

namespace {

/// How long the guard goes on trying once the system is shutting down.
constexpr Duration systemShutdownGrace = 5s;

sigset_t onlySigterm()
{
	sigset_t signals;
	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	return signals;
}

/// Keeps the guard alive through signals for the daemon, its process group or its whole unit.
void detach()
{
	// Signals are ignored rather than blocked, because a mask does not cover a library's threads.
	for (int number = 1; number < NSIG; number++)
		std::ignore = signal(number, SIG_IGN);
	// A signal that is blocked is queued although it is ignored. awaitSystemShutdown() needs that.
	const sigset_t sigterm = onlySigterm();
	pthread_sigmask(SIG_BLOCK, &sigterm, nullptr);
	setsid();
	prctl(PR_SET_NAME, "ledpulse-guard");
	// A guard that had been stopped would keep the lines after the daemon, and so block a restart.
	prctl(PR_SET_PDEATHSIG, SIGCONT);
}

/// Takes the priority above \a wanted, or else \a wanted itself. Returns the priority that is left
/// for the real-time thread.
int raisePriorityAbove(int wanted)
{
	if (realtime::enterRealtime(wanted + 1) == 0)
		return wanted;
	return realtime::enterRealtime(wanted) == 0 ? wanted - 1 : wanted;
}

/// Waits for a new SIGTERM from init. At the end of a shutdown, systemd sends one to every process
/// that is left, and would wait 90 s for the guard before it turns the power off.
void awaitSystemShutdown() noexcept
{
	const sigset_t sigterm = onlySigterm();
	const timespec noWait{};
	sigtimedwait(&sigterm, nullptr, &noWait);

	siginfo_t info{};
	while (sigwaitinfo(&sigterm, &info) < 0 || info.si_pid != 1)
		continue;
}

/// No thread of the guard is joined. They all end when one of them calls _exit().
[[noreturn]] void awaitExit() noexcept
{
	for (;;)
		pause();
}

} // namespace

void runGuardProcess(const guard::Tasks &tasks, DaemonThreads &daemon, const Fd &socket,
                     int priority) noexcept
{
	detach();
	priority = raisePriorityAbove(priority);

	const auto reportCut = [&](size_t led) {
		send(socket.get(), &led, sizeof(led), MSG_NOSIGNAL | MSG_DONTWAIT);
	};
	std::atomic<size_t> unfinished = tasks.size();
	const auto exitIfLast = [&] {
		if (--unfinished == 0)
			_exit(EXIT_SUCCESS);
		awaitExit();
	};
	Semaphore mainThreadHoldsMutex;
	const auto watchMainThread = [&] {
		mainThreadHoldsMutex.waitUntil(never);
		daemon[0].lock();
		markDaemonExiting(tasks);
		awaitSystemShutdown();
		std::this_thread::sleep_for(systemShutdownGrace);
		_exit(EXIT_FAILURE);
	};

	std::optional<TaskThreads> taskThreads;
	std::optional<SmallThread> mainThreadWatcher;
	try {
		taskThreads.emplace(tasks, priority, reportCut, exitIfLast);
		mainThreadWatcher.emplace("ledpulse-guard", watchMainThread);
	} catch (const std::exception &) {
		_exit(EXIT_FAILURE);
	}
	realtime::lockMemory();
	sendByte(socket, priority);

	// This thread watches the real-time threads. The daemon sends a byte as each thread has taken
	// its mutex, and the last byte is 0. If the socket closes first, the daemon has ended
	// before they were all started. The first death is enough to start turning the LEDs off.
	std::optional<int> anotherFollows = receiveByte(socket);
	if (anotherFollows)
		mainThreadHoldsMutex.post();
	for (size_t thread = 1; anotherFollows.value_or(0) != 0; thread++) {
		anotherFollows = receiveByte(socket);
		if (anotherFollows)
			daemon[thread].lock();
		markDaemonExiting(tasks);
	}
	markWriterDead(tasks);
	awaitExit();
}

} // namespace ledpulse::daemon
