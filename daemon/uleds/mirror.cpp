// SPDX-License-Identifier: MIT
#include "daemon/uleds/mirror.h"

#include <algorithm>
#include <tuple>
#include <utility>

#include <spdlog/spdlog.h>

#include "flash/flash_led.h"

namespace ledpulse::daemon {

namespace {

/// Writes to sysfs are retried, because udev sets permissions only after the files appear, and a
/// trigger may appear later with its device. The delay doubles each time, so the warning comes
/// after 2.5 s and the last try after 82 s.
constexpr Duration firstRetry = 10ms;
constexpr unsigned quietRetries = 8;
constexpr unsigned maxRetries = 13;

} // namespace

Mirror::Mirror(led::Led &led, ClassDevice device, std::vector<board::SysfsAttribute> setUp,
               EventLoop &loop, Worker &worker)
    : led_(led), device_(std::move(device)), worker_(worker), timers_(loop.timers()),
      watch_(loop, device_.fd(), [this] { handleReadable(); }), level_(ledLevel()),
      requestCount_(led.base().requestCount()), setUp_(std::move(setUp)),
      retryTimer_(timers_, [this] { scheduleExchange(); })
{
	led.observe([this] { handleLedChange(); });

	// A new device reads as 0 although nobody has written 0. Any other first value is only a
	// default, and must not replace a restored level.
	if (const unsigned first = device_.takeLevel().value_or(0); first > 0 && !led.restored())
		apply(first, true);
	scheduleExchange();
}

/// The level to show in sysfs. uleds does not report a write of the value that it already holds, so
/// a write of 0 could not stop an animation while the file read 0. This is therefore the target of
/// a fade, and stays above 0 while one of the daemon's triggers blinks.
unsigned Mirror::ledLevel() const
{
	if (!led_.animating())
		return led_.brightness();

	const unsigned requested = led_.requestedBrightness();
	const bool fading = led_.trigger() == "none" && !led_.config().isFlash();
	return requested > 0 || fading ? requested : led_.maxBrightness();
}

void Mirror::handleLedChange()
{
	const unsigned count = led_.base().requestCount();
	const bool requested = std::exchange(requestCount_, count) != count;
	const bool moved = std::exchange(level_, ledLevel()) != ledLevel();
	const bool torchEnded = watchTorch();
	if (applying_)
		return;

	if (requested)
		sendRequest(led_.requestedBrightness() == 0);
	else if (moved || torchEnded)
		scheduleExchange();
}

Mirror::TorchState Mirror::torchState() const
{
	const auto *flash = dynamic_cast<const flash::FlashLed *>(&led_);
	if (!flash)
		return {};
	return {flash->brightness() > 0, !flash->interlock().empty(), flash->failed()};
}

/// Returns true if the torch has just been ended, and its trigger stays set.
bool Mirror::watchTorch()
{
	const TorchState before = std::exchange(torch_, torchState());
	if (torch_.lit && !before.lit)
		torchEnded_ = false;
	if (torch_.lit || applying_)
		return false;

	// An interlock or a fault also counts when it comes between two blinks.
	if ((torch_.interlocked && !before.interlocked) ||
	    (torch_.failed && (!before.failed || before.lit))) {
		sendRequest(true);
		return false;
	}
	const bool ended = before.lit && led_.trigger() == "none";
	torchEnded_ = torchEnded_ || ended;
	return ended;
}

void Mirror::suspend()
{
	if (led_.config().isFlash())
		sendRequest(true);
}

void Mirror::sendRequest(bool off)
{
	// Discard the levels from uleds, which are older, so that a trigger's blink cannot undo the
	// request.
	std::ignore = device_.takeLevel();
	received_.reset();
	checking_.reset();
	setReading(false);

	torchEnded_ = torchEnded_ || (off && led_.config().isFlash());
	next_ = Exchange{.requested = true, .turnedOff = off || (next_ && next_->turnedOff)};
	startNextJob();
}

void Mirror::scheduleExchange()
{
	if (!next_)
		next_.emplace();
	startNextJob();
}

void Mirror::finishExchange(Exchange exchange)
{
	setUp_ = std::move(exchange.setUp);
	if (exchange.error.empty()) {
		retries_ = 0;
		retryTimer_.stop();
	} else if (!retryTimer_.running()) {
		retryLater(exchange.error);
	}

	// exchange.received may be the last level of a trigger that has since been removed.
	triggered_ = exchange.triggered || (triggered_ && exchange.received);
	torchEnded_ = torchEnded_ && (exchange.triggered || next_);
	setReading(!next_ || !next_->requested);
	if (reading_ && exchange.received)
		handleLevel(*exchange.received);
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

void Mirror::setReading(bool reading)
{
	reading_ = reading;
	watch_.setEvents(reading ? POLLIN : 0);
}

void Mirror::handleReadable()
{
	// After a stall, a torch's limit may be overdue. It must end the torch before a blink renews
	// it.
	if (torch_.lit)
		timers_.runDue();
	readLevel();
}

void Mirror::readLevel()
{
	if (const auto level = reading_ ? device_.takeLevel() : std::nullopt)
		handleLevel(*level);
}

void Mirror::handleLevel(unsigned level)
{
	// The trigger check only decides whether the level is saved, so a trigger's blink and level 0
	// are applied without waiting for it. So is a torch level, which is never saved and must not
	// light late. But a torch that has been ended waits, because only a request may light it.
	const bool flash = led_.config().isFlash();
	received_ = {level, level == 0 || (flash ? !torchEnded_ : triggered_)};
	if (received_->applied) {
		checking_.reset();
		apply(level, flash && !triggered_);
	}
	startNextJob();
}

void Mirror::finishTriggerCheck(bool triggered)
{
	// Read any newer level first. The checked one may be the last blink of a trigger that is now
	// gone.
	readLevel();
	const auto received = std::exchange(checking_, std::nullopt);
	const bool wasTriggered = std::exchange(triggered_, triggered || (triggered_ && !received));
	torchEnded_ = torchEnded_ && (triggered || next_);
	if (!received || (triggered && led_.config().isFlash()))
		return;

	// The kernel sets the level to 0 when it removes a trigger, and that 0 is not a request.
	const bool requested = !triggered && (!wasTriggered || received->level != 0);
	if (!received->applied || (requested && !led_.config().isFlash()))
		apply(received->level, requested);
	if (!triggered && level_ != received->level)
		scheduleExchange();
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
		errorLogged_ = errorLogged_ && level == 0;
	} catch (const led::RequestError &error) {
		// uleds cannot return an error to the writer. Log only once, or a trigger would fill the
		// log.
		if (!std::exchange(errorLogged_, true))
			spdlog::warn("{} (asked through /sys/class/leds/{})", error.what(), device_.name());
	}
	applying_ = false;
}

void Mirror::startNextJob()
{
	if (working_ || !(received_ || next_))
		return;
	working_ = true;

	const auto then = [this](const auto &callback) -> Worker::Callback {
		return [this, callback] {
			callback();
			working_ = false;
			startNextJob();
		};
	};
	if (received_) {
		checking_ = std::exchange(received_, std::nullopt);
		worker_.post([this, then] {
			return then(
			    [this, triggered = device_.hasTrigger()] { finishTriggerCheck(triggered); });
		});
	} else if (auto next = std::exchange(next_, std::nullopt)) {
		setReading(false);
		next->level = level_;
		if (!next->turnedOff)
			next->setUp = setUp_;
		worker_.post([this, then, exchange = std::move(*next)]() mutable {
			runExchange(exchange, device_);
			return then([this, exchange] { finishExchange(exchange); });
		});
	}
}

} // namespace ledpulse::daemon
