// SPDX-License-Identifier: MIT

// The guard is a second process that turns flashes and software PWM off when the daemon cannot. It
// is needed because the kernel may go on driving a line high after the line's owner has died.
//
// The daemon forks the guard after it has requested the lines, so both processes can write them.
// If the daemon is then killed in the middle of a flash:
//
//   1. The kernel releases the mutexes of the daemon's threads (guard_link.h).
//   2. runGuardProcess() gets them, and calls markDaemonExiting() and markWriterDead().
//   3. That wakes the flash's LineWatchdog, which writes the lines low until that works.
//   4. When every task has finished, the guard exits, and that releases the lines.
//
// The unit's KillMode=process lets the guard outlive the unit for as long as step 3 takes.
//
// If the daemon only freezes, the LineWatchdog acts at the flash's deadline (guard/guard_state.h).
// If both processes are killed, systemd runs ledpulsed --flash-off (flash_off.h).
//
// This file is the daemon's side. guard_process.h is the side of the guard process.

#pragma once

#include "daemon/guard/guard_link.h"
#include "daemon/guard/task_threads.h"

namespace ledpulse::daemon {

class Guard
{
public:
	/// Forks the guard, and returns once it is ready. No thread may have been started yet.
	/// \a priority is the one that the board file gives the real-time thread.
	Guard(const guard::Tasks &tasks, int priority, size_t maxRealtimeThreads);
	Guard(const Guard &) = delete;
	Guard &operator=(const Guard &) = delete;
	/// Waits a moment for the guard to exit. A guard that cannot turn a line off stays behind.
	~Guard();

	/// The priority for the real-time thread, which must be below the guard's.
	int realtimePriority() const { return realtimePriority_; }

	/// Each of the \a count real-time threads calls this as it starts, one after the other, so that
	/// the guard learns of its death.
	void registerRealtimeThread(size_t count) noexcept;

	/// This descriptor is readable when receiveCut() has something to return.
	int fd() const { return socket_.get(); }
	/// Returns the index of an LED that the guard has cut, or nothing if the guard has died.
	std::optional<size_t> receiveCut() const;

	/// Makes the guard turn off every LED that it watches. Nothing can be lit afterwards.
	void markDaemonExiting() noexcept { guard::markDaemonExiting(tasks_); }
	/// Does the same on threads of the daemon's own, for when the guard process has died.
	void runTasksInDaemon();

private:
	const guard::Tasks &tasks_;
	int realtimePriority_;
	DaemonThreads threads_;
	size_t registered_ = 0;
	Fd socket_;
	pid_t pid_ = 0;
	std::optional<TaskThreads> tasksInDaemon_;
};

} // namespace ledpulse::daemon
