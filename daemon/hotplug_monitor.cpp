#include "daemon/hotplug_monitor.h"

#include <algorithm>
#include <utility>

#include <spdlog/spdlog.h>

#include "device/hotplug_events.h"

namespace ledpulse::daemon {

namespace {

/// For what nothing announces, such as a busy line being freed.
constexpr Duration rescanInterval = 1s;

std::string awaiting(const std::string &reason)
{
	return fmt::format("{}. {}", reason, controller::awaitingChip);
}

} // namespace

HotplugMonitor::HotplugMonitor(controller::Controller &controller, controller::BoardPins &wiring,
                               device::Backend &backend, EventLoop &loop)
    : backend_(backend), watch_(loop, changed_.fd(), [this] { tellLeds(); })
{
	for (size_t index = 0; index < controller.leds().size(); index++) {
		const controller::LedPins &wires = wiring[index];
		if (!wires.socket)
			continue;
		const Seat &seat =
		    seats_.emplace_back(Seat{controller.leds()[index].get(), wires.socket.get(),
		                             wires.absence.empty() ? "" : awaiting(wires.absence)});
		seat.led->setAbsence(seat.absence);
	}
	if (!seats_.empty())
		thread_.emplace("ledpulse-plug", [this] { run(); });
}

HotplugMonitor::~HotplugMonitor()
{
	stopping_ = true;
	stopBell_.signal();
}

void HotplugMonitor::run() noexcept
{
	const device::HotplugEvents hotplug;
	while (!stopping_) {
		bool scanned = false;
		bool retry = false;
		for (Seat &seat : seats_) {
			const bool dropped = seat.socket->dropUnplugged();
			retry |= std::ranges::any_of(seat.socket->led().pins, [&](const device::Pin &pin) {
				return !hotplug.covers(*pin.kind);
			});
			if (!seat.socket->complete() && !stopping_)
				retry |= !attend(seat, dropped, !std::exchange(scanned, true) || dropped);
		}
		hotplug.wait(stopBell_, retry ? rescanInterval : forever);
	}
}

/// Returns false if the LED is waiting for anything but its chip.
bool HotplugMonitor::attend(Seat &seat, bool dropped, bool rescan)
{
	std::string absence;
	bool expected = true;
	try {
		if (rescan)
			backend_.rescan();
		seat.socket->openMissing();
	} catch (const device::MissingChip &error) {
		absence = awaiting(error.what());
	} catch (const std::runtime_error &error) {
		absence = error.what();
		expected = false;
	}

	const std::scoped_lock lock(mutex_);
	if (std::exchange(seat.absence, absence) != absence || dropped) {
		seat.changed = true;
		changed_.signal();
	}
	return expected;
}

void HotplugMonitor::tellLeds()
{
	changed_.clear();
	for (Seat &seat : seats_) {
		std::unique_lock lock(mutex_);
		if (!std::exchange(seat.changed, false))
			continue;
		const std::string absence = seat.absence;
		lock.unlock();

		if (absence.empty())
			spdlog::info("{}: its chip has come", seat.led->config().name);
		seat.led->setAbsence(absence);
		seat.led->resync();
	}
}

} // namespace ledpulse::daemon
