// SPDX-License-Identifier: MIT
#pragma once

#include "base/fd.h"
#include "device/pin.h"

namespace ledpulse::device {

/// Detects that chips may have been added, removed or given other permissions. It uses inotify,
/// because the service may not open a netlink socket. A GPIO chip appears in /dev. A PWM chip has
/// no node there, but makes udev create and delete /run/udev/queue.
class HotplugEvents
{
public:
	HotplugEvents();

	/// Whether changes to chips of this \a kind can be detected on this machine.
	bool covers(const OutputKind &kind) const
	{
		return kind.hasDeviceNode ? watchesNodes_ : watchesUdev_;
	}

	/// Returns when chips may have changed, when \a wakeUp is signalled, or after \a timeout.
	void wait(const EventFd &wakeUp, Duration timeout) const;

private:
	bool readEvents() const;

	Fd inotify_;
	bool watchesNodes_;
	bool watchesUdev_;
};

} // namespace ledpulse::device
