#pragma once

#include <memory>

#include "base/fd.h"

namespace ledpulse::daemon {

/// Reads one file again and again. A read may hang in its driver for ever, so it has a thread of
/// its own, for which nobody waits.
class Sensor
{
public:
	/// A reading counts for this long, so a sensor that hangs is noticed within a second.
	static constexpr Duration shelfLife = 900ms;

	struct Reading {
		/// When it was complete. Zero before the first.
		Time time;
		std::string content;
		/// Why there is no content.
		std::string error;
	};

	/// Rings \a bell after each reading.
	Sensor(const std::string &path, std::shared_ptr<const EventFd> bell);
	Sensor(const Sensor &) = delete;
	Sensor &operator=(const Sensor &) = delete;
	~Sensor();

	Reading last() const;

private:
	struct Shared;
	std::shared_ptr<Shared> shared_;
};

} // namespace ledpulse::daemon
