// SPDX-License-Identifier: MIT
#include "device/hotplug_events.h"

#include <array>
#include <cstring>
#include <string_view>

#include <poll.h>
#include <sys/inotify.h>

namespace ledpulse::device {

HotplugEvents::HotplugEvents()
    : inotify_(inotify_init1(IN_CLOEXEC | IN_NONBLOCK)),
      watchesNodes_(inotify_add_watch(inotify_.get(), "/dev",
                                      IN_CREATE | IN_DELETE | IN_ATTRIB | IN_MOVED_TO) >= 0),
      watchesUdev_(inotify_add_watch(inotify_.get(), "/run/udev", IN_DELETE) >= 0)
{
}

void HotplugEvents::wait(const EventFd &wakeUp, Duration timeout) const
{
	const timespec limit = toTimespec(Time(timeout));
	std::array<pollfd, 2> inputs{{{wakeUp.fd(), POLLIN, 0}, {inotify_.get(), POLLIN, 0}}};
	while (ppoll(inputs.data(), inputs.size(), timeout == forever ? nullptr : &limit, nullptr) >
	       0) {
		if (inputs[0].revents || readEvents() || timeout != forever)
			return;
	}
}

bool HotplugEvents::readEvents() const
{
	bool changed = false;
	std::array<char, 4096> buffer{};
	for (ssize_t size = 0; (size = read(inotify_.get(), buffer.data(), buffer.size())) > 0;) {
		inotify_event event{};
		for (size_t at = 0; at < static_cast<size_t>(size); at += sizeof(event) + event.len) {
			std::memcpy(&event, &buffer[at], sizeof(event));
			const std::string_view name = event.len ? &buffer[at + sizeof(event)] : "";
			// An event without a name means that the inotify queue overflowed.
			changed |= name.empty() || name.starts_with("gpiochip") || name == "queue";
		}
	}
	return changed;
}

} // namespace ledpulse::device
