// SPDX-License-Identifier: MIT

// Decides when to write the state file, and writes it on a separate thread, since a disk may be
// slow or hang. A write starts within 10 s of a change, and writes are at least 10 s apart.

#pragma once

#include <filesystem>
#include <future>
#include <string>
#include <thread>

#include "base/timer.h"

namespace ledpulse::daemon {

class StateWriter
{
public:
	/// \a content and \a warn are called on the thread of \a timers.
	StateWriter(std::filesystem::path path, Timers &timers, std::function<std::string()> content,
	            std::function<void(const std::string &)> warn);
	StateWriter(const StateWriter &) = delete;
	StateWriter &operator=(const StateWriter &) = delete;
	~StateWriter();

	/// Call this whenever the result of \a content may have changed.
	void changed();
	/// From now on, a change is written as soon as the disk is free. This call does not wait.
	void stopDelaying();
	/// Writes what is unsaved at once, and waits for the disk for up to \a timeout.
	void flush(Duration timeout);

private:
	void advance();
	void startWrite();
	/// Collects the result of the write in progress. Returns false if it is unfinished at
	/// \a deadline.
	bool collect(Time deadline);
	void warnOnce(const std::string &cause);

	std::filesystem::path path_;
	Timers &timers_;
	std::function<std::string()> content_;
	std::function<void(const std::string &)> warn_;
	Timer timer_;

	/// The time of the oldest change that no write has picked up, or `never` if there is none.
	Time firstChange_ = never;
	Time lastChange_;
	std::optional<Time> lastWrite_;
	/// The content of the last write, which may be in progress. It is empty before one, or if it
	/// failed.
	std::string written_;
	bool warned_ = false;
	bool delaying_ = true;

	std::thread thread_;
	std::future<void> result_;
};

} // namespace ledpulse::daemon
