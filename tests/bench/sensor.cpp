// SPDX-License-Identifier: MIT

// A simulated camera sensor, which queues a rising edge on each trigger line once in every frame.
// It stands in for the kernel's interrupt handler, so an edge carries the time at which this thread
// woke, and a stall of a whole frame loses that frame's edge.
//
// It prints a row for each edge: the index of the line, and the timestamp.

#include <fcntl.h>
#include <linux/gpio.h>

#include "base/fd.h"
#include "probe.h"

namespace ledpulse::bench {

void simulateSensor(const Names &arguments)
{
	struct TriggerLine {
		Fd events;
		size_t eventSize;
		Time firstEdge;
	};
	std::vector<TriggerLine> lines;
	for (size_t i = 3; i + 2 < arguments.size(); i += 3) {
		const char *path = arguments[i].c_str();
		lines.push_back(
		    {Fd(checked(open(path, O_WRONLY | O_NONBLOCK | O_CLOEXEC), path)),
		     arguments[i + 1] == "1" ? sizeof(gpioevent_data) : sizeof(gpio_v2_line_event),
		     timeIn(arguments[i + 2])});
	}
	std::vector<Time> timestamps(static_cast<size_t>(numberIn(arguments[1])) * lines.size());
	const Duration period(numberIn(arguments[2]));
	becomeRealtime(arguments[0]);

	for (size_t index = 0; index < timestamps.size(); index++) {
		const TriggerLine &line = lines[index % lines.size()];
		const Time due = line.firstEdge + static_cast<int64_t>(index / lines.size()) * period;
		systemClock.sleepUntil(due);
		const Time now = systemClock.now();
		if (now >= due + period)
			continue;

		// The events of both versions of the GPIO ABI begin with these two fields.
		gpio_v2_line_event event{};
		event.timestamp_ns = toNs(now);
		event.id = GPIO_V2_LINE_EVENT_RISING_EDGE;
		timestamps[index] = now;
		std::ignore = write(line.events.get(), &event, line.eventSize);
	}

	for (size_t index = 0; index < timestamps.size(); index++) {
		if (timestamps[index] != Time())
			fmt::print("{} {}\n", index % lines.size(), toNs(timestamps[index]));
	}
}

} // namespace ledpulse::bench
