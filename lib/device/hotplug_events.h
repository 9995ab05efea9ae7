#pragma once

#include "base/fd.h"
#include "device/pin.h"

namespace ledpulse::device {

/// Tells when chips may have come, gone or been given other permissions. It needs no netlink
/// socket, which the service may not open: a GPIO chip shows in /dev, and a PWM chip, which has no
/// node there, makes udev fill and empty its queue.
class HotplugEvents
{
public:
	HotplugEvents();

	/// Whether it will tell of such a chip at all.
	bool covers(const OutputKind &kind) const
	{
		return kind.hasDeviceNode ? watchesNodes_ : watchesUdev_;
	}

	/// Returns when there is news, when \a bell rings, or after \a timeout.
	void wait(const EventFd &bell, Duration timeout) const;

private:
	bool takeNews() const;

	Fd inotify_;
	bool watchesNodes_;
	bool watchesUdev_;
};

} // namespace ledpulse::device
