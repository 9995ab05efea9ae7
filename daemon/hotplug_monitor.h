#pragma once

#include <mutex>

#include "base/small_thread.h"
#include "controller/controller.h"
#include "daemon/event_loop.h"

namespace ledpulse::daemon {

/// Gives optional LEDs their pins as chips come, and takes them away as chips go. A request may
/// sleep in its driver, so that is done on a thread, which alone uses the backend from here on.
class Latecomers
{
public:
	/// Starts no thread unless an LED is optional.
	Latecomers(controller::Controller &controller, controller::Wiring &wiring,
	           device::Backend &backend, EventLoop &loop);
	Latecomers(const Latecomers &) = delete;
	Latecomers &operator=(const Latecomers &) = delete;
	~Latecomers();

private:
	struct Seat {
		led::Led *led;
		controller::Socket *socket;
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
	Doorbell changed_;
	Doorbell stopBell_;
	std::atomic<bool> stopping_ = false;
	EventLoop::Watch watch_;
	std::optional<SmallThread> thread_;
};

} // namespace ledpulse::daemon
