// SPDX-License-Identifier: MIT

// The baseline for video frames and for software PWM: a SCHED_FIFO thread with locked memory that
// does nothing but pulse one line. It sleeps until the absolute time of each edge, and writes
// through libgpiod as the daemon does. Both commands run until a signal ends the process.

#include <poll.h>

#include "device/kernel_backend.h"
#include "probe.h"

namespace ledpulse::bench {

namespace {

void pulse(device::Output &line, Time start, Duration length)
{
	systemClock.sleepUntil(start);
	std::ignore = line.write(1);
	systemClock.sleepUntil(start + length);
	std::ignore = line.write(0);
}

} // namespace

void pulsePeriodically(const Names &arguments)
{
	device::KernelBackend backend;
	const auto line = backend.output({.name = arguments[1]}, {});
	const Duration length(numberIn(arguments[2]));
	const Duration period(numberIn(arguments[4]));
	becomeRealtime(arguments[0]);
	sayReady();

	for (Time start = timeIn(arguments[3]);; start += period)
		pulse(*line, start, length);
}

void pulseOnTrigger(const Names &arguments)
{
	device::KernelBackend backend;
	const auto line = backend.output({.name = arguments[1]}, {});
	const Duration length(numberIn(arguments[2]));
	const auto trigger = backend.input({.name = arguments[3]});
	const Duration delay(numberIn(arguments[4]));
	becomeRealtime(arguments[0]);
	sayReady();

	for (pollfd input{trigger->fd(), POLLIN, 0}; poll(&input, 1, -1) > 0;) {
		if (Time edge; trigger->read(edge) == 0)
			pulse(*line, edge + delay, length);
	}
}

} // namespace ledpulse::bench
