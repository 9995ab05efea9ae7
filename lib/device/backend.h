// SPDX-License-Identifier: MIT
#pragma once

#include <stdexcept>

#include "base/time.h"
#include "device/pin.h"

namespace ledpulse::device {

/// Opening a pin has failed for a reason that may go away: the first write to it failed, or an
/// earlier ledpulse process still holds it.
struct TransientError : std::runtime_error {
	using std::runtime_error::runtime_error;
};

/// A pin's chip is not there, or udev has not yet given the service access to it.
struct MissingChip : std::runtime_error {
	using std::runtime_error::runtime_error;
};

/// A line whose rising edges are queued with their timestamps.
class Input
{
public:
	virtual ~Input() = default;
	/// This descriptor is readable while an edge is queued.
	virtual int fd() const = 0;
	/// Takes the oldest edge. Returns 0 or an errno, which is EAGAIN if there is none.
	/// Several threads may call this at once, and each edge goes to one of them.
	[[nodiscard]] virtual int read(Time &edge) noexcept = 0;
};

struct OutputConfig {
	/// The first value is part of the request, so that the output never shows another one.
	enum class Start : uint8_t { Off, On, AsFound };

	Start start = Start::Off;
	/// The period of an output that holds a duty cycle.
	Duration period{};
};

/// What is known of an output before it has been opened. One that holds a level is given the fine
/// scale of a duty cycle, since only its device knows the real one.
Output::Info expectedInfo(const Pin &pin, const OutputConfig &config);

/// Opens the kernel's pins or simulated ones, and throws if a pin cannot be opened.
class Backend
{
public:
	virtual ~Backend() = default;

	virtual std::unique_ptr<Output> output(const Pin &pin, const OutputConfig &config) = 0;
	virtual std::unique_ptr<Input> input(const Pin &pin);

	/// Refreshes the list of chips, after one may have been added or removed.
	virtual void rescan() {}
	/// Gives the same text for the same line, however the board file spells it.
	virtual std::string canonicalName(const Pin &pin) { return describe(pin); }
};

} // namespace ledpulse::device
