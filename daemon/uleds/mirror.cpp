#include "daemon/uleds/mirror.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include <spdlog/spdlog.h>

namespace ledpulse::daemon {

namespace {

/// udev gives us the files only after they have appeared, and a trigger comes with its device.
/// The wait doubles each time, so the warning comes after 2.5 s and the last try after 82 s.
constexpr Duration firstRetry = 10ms;
constexpr unsigned quietRetries = 8;
constexpr unsigned maxRetries = 13;

} // namespace

Mirror::Mirror(led::Led &led, ClassDevice device, std::vector<board::SysfsAttribute> setUp,
               EventLoop &loop, Worker &worker)
    : led_(led), device_(std::move(device)), worker_(worker), timers_(loop.timers()),
      watch_(loop, device_.fd(), [this] { listen(); }), level_(ledLevel()),
      requestCount_(led.base().requestCount()), setUp_(std::move(setUp)),
      retryTimer_(timers_, [this] { tell(); })
{
	led.observe([this] { noticeLed(); });

	// A new device reads as 0 though nobody has written that. Any other first value is only a
	// default, and must not wipe a restored level.
	if (const unsigned first = device_.takeLevel().value_or(0); first > 0 && !led.restored())
		apply(first, true);
	tell();
}

/// The kernel reports no write of the level that it holds. So this is where a fade is going, and
/// not 0 between our own blinks: writing 0 must be able to stop them.
unsigned Mirror::ledLevel() const
{
	if (!led_.animating())
		return led_.brightness();

	const unsigned requested = led_.requestedBrightness();
	const bool fading = led_.trigger() == "none" && !led_.config().isFlash();
	return requested > 0 || fading ? requested : led_.maxBrightness();
}

void Mirror::noticeLed()
{
	const unsigned count = led_.base().requestCount();
	const bool requested = std::exchange(requestCount_, count) != count;
	const bool moved = std::exchange(level_, ledLevel()) != ledLevel();
	if (applying_ || !(requested || moved))
		return;

	if (requested) {
		// Whatever the kernel has said so far is older, and a blink must not undo the request.
		std::ignore = device_.takeLevel();
		heard_.reset();
		inQuestion_.reset();
		setListening(false);

		const bool off = led_.requestedBrightness() == 0 || (next_ && next_->turnedOff);
		next_ = Exchange{.requested = true, .turnedOff = off};
	}
	tell();
}

void Mirror::tell()
{
	if (!next_)
		next_.emplace();
	startNextJob();
}

void Mirror::told(Exchange exchange)
{
	setUp_ = std::move(exchange.setUp);
	if (exchange.error.empty()) {
		retries_ = 0;
		retryTimer_.stop();
	} else if (!retryTimer_.running()) {
		retryLater(exchange.error);
	}

	// What it heard may be the last of a trigger that is now gone.
	triggered_ = exchange.triggered || (triggered_ && exchange.heard);
	setListening(!next_ || !next_->requested);
	if (listening_ && exchange.heard)
		hear(*exchange.heard);
}

void Mirror::retryLater(const std::string &error)
{
	if (retries_ == quietRetries)
		spdlog::warn("{}: {}", led_.config().name, error);
	if (retries_ < maxRetries)
		retryTimer_.start(timers_.now() + firstRetry * (1U << retries_++));
	else
		setUp_.clear();
}

void Mirror::setListening(bool listening)
{
	listening_ = listening;
	watch_.setEvents(listening ? POLLIN : 0);
}

void Mirror::listen()
{
	if (const auto level = listening_ ? device_.takeLevel() : std::nullopt)
		hear(*level);
}

void Mirror::hear(unsigned level)
{
	// The answer is needed only to know what to save, so neither a blink nor darkness waits for
	// it. Nor does a torch, which is never saved, and must not light long after it was asked to.
	const bool flash = led_.config().isFlash();
	heard_ = {level, triggered_ || level == 0 || flash};
	if (heard_->shown) {
		inQuestion_.reset();
		apply(level, flash && !triggered_);
	}
	startNextJob();
}

void Mirror::judge(bool triggered)
{
	// If the level has moved on, this may have been the last blink of a trigger that is now gone.
	listen();
	const auto heard = std::exchange(inQuestion_, std::nullopt);
	const bool wasTriggered = std::exchange(triggered_, triggered || (triggered_ && !heard));
	if (!heard)
		return;

	// A trigger that is removed leaves 0 behind it, and nobody chose that.
	const bool requested = !triggered && (!wasTriggered || heard->level != 0);
	if (!heard->shown || (requested && !led_.config().isFlash()))
		apply(heard->level, requested);
	if (!triggered && level_ != heard->level)
		tell();
}

void Mirror::apply(unsigned level, bool requested)
{
	level = std::min(level, led_.maxBrightness());
	applying_ = true;
	try {
		if (requested)
			led_.setBrightness(level);
		else
			led_.setFromKernel(level);
		refusalLogged_ = refusalLogged_ && level == 0;
	} catch (const led::RequestError &refusal) {
		// The writer cannot be told, and a trigger would fill the log.
		if (!std::exchange(refusalLogged_, true))
			spdlog::warn("{} (asked through /sys/class/leds/{})", refusal.what(), device_.name());
	}
	applying_ = false;
}

void Mirror::startNextJob()
{
	if (working_ || !(heard_ || next_))
		return;
	working_ = true;

	const auto then = [this](const auto &sequel) -> Worker::Sequel {
		return [this, sequel] {
			sequel();
			working_ = false;
			startNextJob();
		};
	};
	if (heard_) {
		inQuestion_ = std::exchange(heard_, std::nullopt);
		worker_.post([this, then] {
			return then([this, triggered = device_.hasTrigger()] { judge(triggered); });
		});
	} else if (auto next = std::exchange(next_, std::nullopt)) {
		setListening(false);
		next->level = level_;
		if (!next->turnedOff)
			next->setUp = setUp_;
		worker_.post([this, then, exchange = std::move(*next)]() mutable {
			carryOut(exchange, device_);
			return then([this, exchange] { told(exchange); });
		});
	}
}

} // namespace ledpulse::daemon
