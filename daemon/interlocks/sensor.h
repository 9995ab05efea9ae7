// SPDX-License-Identifier: MIT
#pragma once

#include <memory>

#include "base/fd.h"

namespace ledpulse::daemon {

/// Polls one file. A read may block in its driver for ever, so each Sensor reads on a detached
/// thread of its own.
class Sensor
{
public:
	/// A reading is valid for this long, so a sensor that hangs is noticed within a second.
	static constexpr Duration maxAge = 900ms;

	struct Reading {
		/// When the read returned, or zero before the first reading.
		Time time;
		std::string content;
		/// The error's text, if the read failed.
		std::string error;
	};

	/// Signals \a eventFd after each reading.
	Sensor(const std::string &path, std::shared_ptr<const EventFd> eventFd);
	Sensor(const Sensor &) = delete;
	Sensor &operator=(const Sensor &) = delete;
	~Sensor();

	Reading last() const;

private:
	struct Shared;
	std::shared_ptr<Shared> shared_;
};

} // namespace ledpulse::daemon
