#pragma once

#include <mutex>

#include "base/small_thread.h"
#include "controller/controller.h"
#include "daemon/event_loop.h"

namespace ledpulse::daemon {

/// Gives optional LEDs their pins as chips come, and takes them away as chips go. A request may
/// sleep in its driver, so that is done on a thread, which alone uses the backend from here on.
class HotplugMonitor
{
public:
	/// Starts no thread unless an LED is optional.
	HotplugMonitor(controller::Controller &controller, controller::BoardPins &wiring,
	               device::Backend &backend, EventLoop &loop);
	HotplugMonitor(const HotplugMonitor &) = delete;
	HotplugMonitor &operator=(const HotplugMonitor &) = delete;
	~HotplugMonitor();

private:
	struct Seat {
		led::Led *led;
		controller::HotplugPins *socket;
		/// Why it has no pins, or empty. Both are under the mutex.
		std::string absence;
		bool changed = false;
	};

	void run() noexcept;
	bool attend(Seat &seat, bool dropped, bool rescan);
	void tellLeds();

	device::Backend &backend_;
	std::vector<Seat> seats_;
	std::mutex mutex_;
	EventFd changed_;
	EventFd stopBell_;
	std::atomic<bool> stopping_ = false;
	EventLoop::Watch watch_;
	std::optional<SmallThread> thread_;
};

} // namespace ledpulse::daemon
