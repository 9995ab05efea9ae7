#pragma once

#include "daemon/state/state_file.h"
#include "daemon/state/state_writer.h"
#include "led/led.h"

namespace ledpulse::daemon {

/// Keeps the levels that clients chose across restarts. Only a new choice replaces one: a limit or
/// a floor changes what is shown. Trouble with the file is never more than a warning.
class SavedLevels
{
public:
	/// With an empty \a directory, nothing is read or saved.
	SavedLevels(const std::filesystem::path &directory, Timers &timers);
	SavedLevels(const SavedLevels &) = delete;
	SavedLevels &operator=(const SavedLevels &) = delete;
	/// Saves what is still unsaved, unless the disk hangs.
	~SavedLevels();

	/// Starts \a led at its saved level or at \a firstLevel. If it is one that is restored, each
	/// level that a client chooses from then on is saved.
	void start(led::Led &led, unsigned firstLevel);

private:
	/// False if the file must be left alone.
	bool load(const std::filesystem::path &path);
	const SavedLed *find(const board::Led &led) const;
	/// The last level above 0 that was chosen for \a led, on today's scale.
	std::optional<unsigned> lastLitLevel(const board::Led &led) const;
	void choose(const led::Led &served, unsigned level);
	void track(led::Led &led);

	/// Those of LEDs that have left the board file are kept too.
	State state_;
	std::optional<StateWriter> writer_;
};

} // namespace ledpulse::daemon
