// The kernel may keep driving a line after its owner has died, so a second process shares the
// lines and runs the guard's duties, each on a thread of its own. At rest it never wakes. When
// the daemon ends, however it does, the guard stays until all that it watches is dark.

#pragma once

#include <list>
#include <optional>

#include <pthread.h>

#include "base/fd.h"
#include "base/small_thread.h"
#include "daemon/guard/priority_arbiter.h"
#include "guard/task.h"

namespace ledpulse::daemon {

class Guard
{
public:
	/// Forks, so no thread may have been started yet. Returns once the guard stands.
	/// \a priority is what the board gives the real-time thread.
	Guard(const guard::Tasks &duties, int priority);
	Guard(const Guard &) = delete;
	Guard &operator=(const Guard &) = delete;
	/// Waits for the guard, unless that has a line which will not go dark.
	~Guard();

	/// The highest priority at which the real-time thread cannot keep the guard from running.
	int priorityBeneath() const { return priorityBeneath_; }

	/// Has the guard watch the calling thread, the real-time one, as it does the main thread.
	/// The kernel reports the death of a thread at once. That of the process waits for a busy CPU,
	/// and for any thread that is stuck in a driver.
	void watchThisThread() noexcept;

	/// Readable when receive() has news.
	int fd() const { return socket_.get(); }
	/// The index of an LED that the guard has made dark. Empty if the guard is gone.
	std::optional<size_t> receive() const;

	/// Nothing can be lit after this, and the guard darkens what is.
	void dismiss() noexcept;
	/// For when the guard is gone: does its last duty on threads of the daemon's own.
	void standIn();

private:
	[[noreturn]] void standGuard(const Fd &socket) noexcept;
	void perform(size_t seat, const guard::Task::Tell &tell) noexcept;
	void orphan(bool buried) noexcept;

	const guard::Tasks &tasks_;
	int priorityBeneath_;
	/// Robust, and held for life by the main thread and by the real-time thread.
	SharedArray<pthread_mutex_t> lives_{2};
	Fd socket_;
	pid_t pid_ = 0;
	std::unique_ptr<PriorityArbiter> arbiter_;
	std::list<SmallThread> standIns_;
	std::atomic<bool> leaving_ = false;
};

} // namespace ledpulse::daemon
