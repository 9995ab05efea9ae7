// SPDX-License-Identifier: MIT
#include "daemon/hotplug_monitor.h"

#include <algorithm>
#include <utility>

#include <spdlog/spdlog.h>

#include "device/hotplug_events.h"

namespace ledpulse::daemon {

namespace {

/// The polling interval for changes that raise no hotplug event, such as a busy line being
/// released.
constexpr Duration rescanInterval = 1s;

std::string awaiting(const std::string &reason)
{
	return fmt::format("{}. {}", reason, controller::awaitingChip);
}

} // namespace

HotplugMonitor::HotplugMonitor(controller::Controller &controller, controller::BoardPins &boardPins,
                               device::Backend &backend, EventLoop &loop)
    : backend_(backend), watch_(loop, changed_.fd(), [this] { updateLeds(); })
{
	for (size_t index = 0; index < controller.leds().size(); index++) {
		const controller::LedPins &ledPins = boardPins[index];
		if (!ledPins.hotplug)
			continue;
		const Entry &entry = entries_.emplace_back(
		    Entry{controller.leds()[index].get(), ledPins.hotplug.get(),
		          ledPins.missingReason.empty() ? "" : awaiting(ledPins.missingReason)});
		entry.led->setMissingReason(entry.missingReason);
	}
	if (!entries_.empty())
		thread_.emplace("ledpulse-plug", [this] { run(); });
}

HotplugMonitor::~HotplugMonitor()
{
	stopping_ = true;
	stopEvent_.signal();
}

void HotplugMonitor::run() noexcept
{
	const device::HotplugEvents hotplug;
	while (!stopping_) {
		bool scanned = false;
		bool retry = false;
		for (Entry &entry : entries_) {
			const bool dropped = entry.pins->dropUnplugged();
			retry |= std::ranges::any_of(entry.pins->led().pins, [&](const device::Pin &pin) {
				return !hotplug.covers(*pin.kind);
			});
			if (!entry.pins->complete() && !stopping_)
				retry |= !openPins(entry, dropped, !std::exchange(scanned, true) || dropped);
		}
		hotplug.wait(stopEvent_, retry ? rescanInterval : forever);
	}
}

/// Returns false if opening failed for any reason but a missing chip, so that run() has to poll.
bool HotplugMonitor::openPins(Entry &entry, bool dropped, bool rescan)
{
	std::string missingReason;
	bool expected = true;
	try {
		if (rescan)
			backend_.rescan();
		entry.pins->openMissing();
	} catch (const device::MissingChip &error) {
		missingReason = awaiting(error.what());
	} catch (const std::runtime_error &error) {
		missingReason = error.what();
		expected = false;
	}

	const std::scoped_lock lock(mutex_);
	if (std::exchange(entry.missingReason, missingReason) != missingReason || dropped) {
		entry.changed = true;
		changed_.signal();
	}
	return expected;
}

void HotplugMonitor::updateLeds()
{
	changed_.clear();
	for (Entry &entry : entries_) {
		std::unique_lock lock(mutex_);
		if (!std::exchange(entry.changed, false))
			continue;
		const std::string missingReason = entry.missingReason;
		lock.unlock();

		if (missingReason.empty())
			spdlog::info("{}: its chip has come", entry.led->config().name);
		entry.led->setMissingReason(missingReason);
		entry.led->resync();
	}
}

} // namespace ledpulse::daemon
