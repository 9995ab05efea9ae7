// SPDX-License-Identifier: MIT
#include "daemon/interlocks/interlocks.h"

#include <algorithm>

#include <spdlog/spdlog.h>

#include "flash/interlock.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration firstReadingTimeout = 100ms;

} // namespace

Interlocks::Interlocks(controller::Controller &controller, EventLoop &loop)
    : timers_(loop.timers()), watch_(loop, eventFd_->fd(), [this] { evaluate(); }),
      expiryTimer_(timers_, [this] { evaluate(); })
{
	for (const auto &led : controller.leds()) {
		const auto &interlocks = led->config().flash.interlocks;
		for (const board::Interlock &interlock : interlocks)
			sensors_.try_emplace(interlock.file, interlock.file, eventFd_);
		if (!interlocks.empty())
			flashes_.push_back(&dynamic_cast<flash::FlashLed &>(*led));
	}
	awaitFirstReadings();
	evaluate();
}

void Interlocks::awaitFirstReadings() const
{
	const auto unread = [](const auto &entry) { return entry.second.last().time == Time(); };
	const Time deadline = timers_.now() + firstReadingTimeout;
	pollfd input{eventFd_->fd(), POLLIN, 0};

	while (std::ranges::any_of(sensors_, unread)) {
		const auto left = static_cast<int>((deadline - timers_.now()) / 1ms);
		if (left <= 0 || poll(&input, 1, left) <= 0)
			return;
		eventFd_->clear();
	}
}

/// Returns an empty string if \a interlock is safe. Lowers \a expiry to when the reading goes
/// stale.
std::string Interlocks::whyTripped(const board::Interlock &interlock, Time &expiry) const
{
	const Sensor::Reading reading = sensors_.at(interlock.file).last();
	const Time staleAt = reading.time + Sensor::maxAge;
	if (reading.time == Time() || timers_.now() >= staleAt)
		return interlock.file + " does not answer";

	expiry = std::min(expiry, staleAt);
	if (!reading.error.empty())
		return fmt::format("{} cannot be read: {}", interlock.file, reading.error);
	return flash::whyTripped(interlock, reading.content);
}

void Interlocks::evaluate()
{
	eventFd_->clear();
	Time expiry = never;
	for (flash::FlashLed *flash : flashes_) {
		Names reasons;
		for (const board::Interlock &interlock : flash->config().flash.interlocks)
			reasons.push_back(whyTripped(interlock, expiry));
		std::erase(reasons, "");

		const std::string reason = join(reasons, "; ");
		const bool wasTripped = !flash->interlock().empty();
		if (reason != flash->interlock())
			flash->setInterlock(reason);

		if (!reason.empty() && !wasTripped)
			spdlog::warn("{}: an interlock keeps it dark: {}", flash->config().name, reason);
		else if (reason.empty() && wasTripped)
			spdlog::info("{}: its interlocks have cleared", flash->config().name);
	}
	expiryTimer_.start(expiry);
}

} // namespace ledpulse::daemon
