// Decides when the state file is written, and writes it on a thread of its own, since a disk may
// be slow or hang. A change is on its way to the disk within 10 s, and writes are 10 s apart.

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

	/// What content() gives may have changed.
	void changed();
	/// Writes what is unsaved at once, and waits for the disk for up to \a timeout.
	void flush(Duration timeout);

private:
	void advance();
	void begin();
	/// Takes the outcome of the write under way. False if it is still under way at \a deadline.
	bool collect(Time deadline);
	void complain(const std::string &cause);

	std::filesystem::path path_;
	Timers &timers_;
	std::function<std::string()> content_;
	std::function<void(const std::string &)> warn_;
	Timer timer_;

	/// `never` while all is saved, or being saved.
	Time firstChange_ = never;
	Time lastChange_;
	std::optional<Time> lastWrite_;
	/// What the file holds or is about to; empty if that is not known.
	std::string written_;
	bool warned_ = false;

	std::thread thread_;
	std::future<void> outcome_;
};

} // namespace ledpulse::daemon
