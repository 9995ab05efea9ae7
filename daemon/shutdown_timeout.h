// SPDX-License-Identifier: MIT
#pragma once

#include <spdlog/spdlog.h>

#include "base/semaphore.h"
#include "base/small_thread.h"

namespace ledpulse::daemon {

/// A write to a line or to the disk can hang for good. If this object still exists just before the
/// unit's TimeoutStopSec= runs out, it logs what is being waited for and ends the process as
/// failed.
class ShutdownTimeout
{
public:
	/// \a awaited describes what hangs. It is called on another thread.
	ShutdownTimeout(Time stopBegan, std::function<std::string()> awaited)
	    : thread_("ledpulse-exit", [this, stopBegan, awaited = std::move(awaited)] {
		      if (cancelled_.waitUntil(stopBegan + limit))
			      return;
		      spdlog::error("gave up waiting for {}", awaited());
		      _exit(EXIT_FAILURE);
	      })
	{
	}

	ShutdownTimeout(const ShutdownTimeout &) = delete;
	ShutdownTimeout &operator=(const ShutdownTimeout &) = delete;
	~ShutdownTimeout() { cancelled_.post(); }

private:
	static constexpr Duration limit = 4800ms;

	Semaphore cancelled_;
	SmallThread thread_;
};

} // namespace ledpulse::daemon
