// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/state/state_file.h"
#include "daemon/state/state_writer.h"
#include "led/led.h"

namespace ledpulse::daemon {

/// Saves the levels that clients request, and restores them at start-up. Only a new request
/// replaces a saved level: a maximum or minimum from the board file changes only the level that is
/// shown. An error in reading or writing the file is only a warning.
class SavedLevels
{
public:
	/// With an empty \a directory, nothing is read or saved.
	SavedLevels(const std::filesystem::path &directory, Timers &timers);
	SavedLevels(const SavedLevels &) = delete;
	SavedLevels &operator=(const SavedLevels &) = delete;
	/// Saves what is still unsaved, unless the disk hangs.
	~SavedLevels();

	/// Starts \a led at its saved level, or at \a firstLevel if it has none. If the LED has
	/// `restore` set, every level that a client requests from then on is saved.
	void start(led::Led &led, unsigned firstLevel);
	/// Starts to save what is unsaved. Turning the LEDs off can take nearly all the time that a
	/// stop has, so the disk must work meanwhile.
	void beginStop();

private:
	/// Returns false if the file must not be overwritten, because a newer release wrote it or
	/// because reading it hangs.
	bool load(const std::filesystem::path &path);
	const SavedLed *find(const board::Led &led) const;
	/// The last level above 0 that was requested for \a led, converted to its present scale.
	std::optional<unsigned> lastLitLevel(const board::Led &led) const;
	void choose(const led::Led &served, unsigned level);
	void track(led::Led &led);

	/// This also keeps the entries of LEDs that are no longer in the board file.
	State state_;
	std::optional<StateWriter> writer_;
};

} // namespace ledpulse::daemon
