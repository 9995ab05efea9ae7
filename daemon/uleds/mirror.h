// SPDX-License-Identifier: MIT

// Keeps an LED's base level and its brightness file under /sys/class/leds equal, in both
// directions.
//
// A level that uleds reports is a request, unless a kernel trigger is set. A trigger's level is
// shown, but is not saved. Only sysfs says whether a trigger is set, and sysfs can block, so the
// Worker checks. A D-Bus client's level is written to sysfs, and discards all earlier levels from
// uleds.
//
// A kernel trigger must not light a torch again that has been ended. An interlock, a suspend and a
// fault therefore remove the trigger, as a client's 0 does. When the torch's time runs out, the
// trigger stays set. Either way its blinks are ignored, since removing it can be slow or can fail.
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

	/// Call this when the system is going to sleep, which ends a torch even between two blinks.
	void suspend();

private:
	struct KernelLevel {
		unsigned level;
		bool applied;
	};

	// From the LED to the kernel.
	unsigned ledLevel() const;
	void handleLedChange();
	bool watchTorch();
	void sendRequest(bool off);
	void scheduleExchange();
	void finishExchange(Exchange exchange);
	void retryLater(const std::string &error);

	// From the kernel to the LED.
	void setReading(bool reading);
	void handleReadable();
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

	struct TorchState {
		bool lit = false;
		bool interlocked = false;
		bool failed = false;
	};
	TorchState torchState() const;
	/// The value of torchState() when the LED last changed.
	TorchState torch_ = torchState();
	/// True from the end of a torch until a request lights it, or the Worker finds no trigger.
	bool torchEnded_ = false;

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
