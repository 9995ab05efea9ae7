// SPDX-License-Identifier: MIT
#pragma once

#include <atomic>
#include <csignal>
#include <functional>
#include <thread>

#include "base/semaphore.h"

namespace ledpulse::example {

/// Runs a function when a signal such as SIGINT arrives, and then lets that signal kill the
/// program. The function runs on a thread of its own, because the main thread may be waiting for
/// the camera. Only one watcher may exist at a time.
class InterruptWatcher
{
public:
	explicit InterruptWatcher(std::function<void()> cleanUp)
	    : thread_([cleanUp = std::move(cleanUp)] {
		      wakeup.waitUntil(never);
		      if (received == 0)
			      return;
		      cleanUp();
		      raise(received);
	      })
	{
		struct sigaction action = {};
		action.sa_flags = static_cast<int>(SA_RESTART | SA_RESETHAND);
		action.sa_handler = [](int number) {
			received = number;
			wakeup.post();
		};
		// A signal that was ignored stays ignored, as nohup expects.
		for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
			struct sigaction before = {};
			sigaction(number, nullptr, &before);
			if (before.sa_handler != SIG_IGN)
				sigaction(number, &action, nullptr);
		}
	}

	InterruptWatcher(const InterruptWatcher &) = delete;
	InterruptWatcher &operator=(const InterruptWatcher &) = delete;

	~InterruptWatcher()
	{
		wakeup.post();
		thread_.join();
	}

private:
	static inline Semaphore wakeup;
	static inline std::atomic<int> received;
	std::thread thread_;
};

} // namespace ledpulse::example
