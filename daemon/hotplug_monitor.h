// SPDX-License-Identifier: MIT
#pragma once

#include <mutex>

#include "base/small_thread.h"
#include "controller/controller.h"
#include "daemon/event_loop.h"

namespace ledpulse::daemon {

/// Opens the pins of optional LEDs when their devices appear, and closes them when the devices are
/// removed. Opening a pin may sleep in its driver, so the work runs on a separate thread. Only that
/// thread may use the backend once the HotplugMonitor exists.
class HotplugMonitor
{
public:
	/// Starts no thread unless an LED is optional.
	HotplugMonitor(controller::Controller &controller, controller::BoardPins &boardPins,
	               device::Backend &backend, EventLoop &loop);
	HotplugMonitor(const HotplugMonitor &) = delete;
	HotplugMonitor &operator=(const HotplugMonitor &) = delete;
	~HotplugMonitor();

private:
	struct Entry {
		led::Led *led;
		controller::HotplugPins *pins;
		/// Why the LED has no pins, or empty if it has them. mutex_ protects `missingReason` and
		/// `changed`.
		std::string missingReason;
		bool changed = false;
	};

	void run() noexcept;
	bool openPins(Entry &entry, bool dropped, bool rescan);
	void updateLeds();

	device::Backend &backend_;
	std::vector<Entry> entries_;
	std::mutex mutex_;
	EventFd changed_;
	EventFd stopEvent_;
	std::atomic<bool> stopping_ = false;
	EventLoop::Watch watch_;
	std::optional<SmallThread> thread_;
};

} // namespace ledpulse::daemon
