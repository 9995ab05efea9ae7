#pragma once

#include <spdlog/spdlog.h>

#include "base/semaphore.h"
#include "base/small_thread.h"

namespace ledpulse::daemon {

/// A write or a disk can hang for good. If this still exists just before the unit's stop time-out,
/// it says what is being waited for and ends the process as failed.
class ShutdownTimeout
{
public:
	/// \a awaited runs on another thread.
	ShutdownTimeout(Time stopBegan, std::function<std::string()> awaited)
	    : thread_("ledpulse-exit", [this, stopBegan, awaited = std::move(awaited)] {
		      if (dismissed_.waitUntil(stopBegan + limit))
			      return;
		      spdlog::error("gave up waiting for {}", awaited());
		      _exit(EXIT_FAILURE);
	      })
	{
	}

	ShutdownTimeout(const ShutdownTimeout &) = delete;
	ShutdownTimeout &operator=(const ShutdownTimeout &) = delete;
	~ShutdownTimeout() { dismissed_.post(); }

private:
	static constexpr Duration limit = 4800ms;

	Semaphore dismissed_;
	SmallThread thread_;
};

} // namespace ledpulse::daemon
