// SPDX-License-Identifier: MIT

// Keeps an LED's base level and its brightness file under /sys/class/leds equal, in both
// directions.
//
// A level that uleds reports is a request, unless a kernel trigger is set. A trigger's level is
// shown, but is not saved. Only sysfs says whether a trigger is set, and sysfs can block, so the
// Worker checks. A D-Bus client's level is written to sysfs, and discards all earlier levels from
// uleds.
//
// Each Mirror has at most one job in the Worker, and only the newest level waits for the next job.

#pragma once

#include "daemon/uleds/exchange.h"
#include "daemon/uleds/worker.h"
#include "led/led.h"

namespace ledpulse::daemon {

class Mirror
{
public:
	/// \a setUp is written to sysfs once, as soon as the kernel and udev allow.
	Mirror(led::Led &led, ClassDevice device, std::vector<board::SysfsAttribute> setUp,
	       EventLoop &loop, Worker &worker);

private:
	struct KernelLevel {
		unsigned level;
		bool applied;
	};

	// From the LED to the kernel.
	unsigned ledLevel() const;
	void handleLedChange();
	void scheduleExchange();
	void finishExchange(Exchange exchange);
	void retryLater(const std::string &error);

	// From the kernel to the LED.
	void setReading(bool reading);
	void readLevel();
	void handleLevel(unsigned level);
	void finishTriggerCheck(bool triggered);
	void apply(unsigned level, bool requested);

	void startNextJob();

	led::Led &led_;
	ClassDevice device_;
	Worker &worker_;
	Timers &timers_;
	EventLoop::Watch watch_;
	bool working_ = false;
	/// Whether levels are read from uleds. It is false while an Exchange runs or a request waits
	/// for one.
	bool reading_ = true;

	/// The values of ledLevel() and requestCount() when the LED last changed.
	unsigned level_;
	unsigned requestCount_;
	bool applying_ = false;
	bool errorLogged_ = false;

	std::optional<Exchange> next_;
	std::vector<board::SysfsAttribute> setUp_;
	Timer retryTimer_;
	unsigned retries_ = 0;

	/// The newest level from uleds, and the level for which the Worker is checking the trigger.
	std::optional<KernelLevel> received_;
	std::optional<KernelLevel> checking_;
	/// Whether the Worker last found a kernel trigger. The kernel does not report changes of
	/// trigger.
	bool triggered_ = false;
};

} // namespace ledpulse::daemon
