// SPDX-License-Identifier: MIT
#pragma once

#include <functional>
#include <string>

#include <pthread.h>

namespace ledpulse {

/// A named thread with a small stack, joined when it is destroyed. Memory is locked, so the
/// default stack of 8 MiB would count against RLIMIT_MEMLOCK.
class SmallThread
{
public:
	/// Throws if the thread cannot be started. \a body must not throw.
	SmallThread(std::string name, std::function<void()> body);
	SmallThread(const SmallThread &) = delete;
	SmallThread &operator=(const SmallThread &) = delete;
	~SmallThread() { pthread_join(thread_, nullptr); }

	/// Starts a detached thread, for work that may hang. \a body must own all that it uses.
	static void detach(std::string name, std::function<void()> body);

private:
	pthread_t thread_{};
};

} // namespace ledpulse
