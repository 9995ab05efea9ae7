// Keeps an LED's base level and its file under /sys/class/leds the same, whichever is changed.
//
// What is heard from the kernel is a request, unless a kernel trigger is set: then it is a blink,
// which is shown but is nobody's choice. Only sysfs can tell which, so the worker is asked.
// What a client asks for goes the other way, and replaces all that was heard before it.
//
// An LED has one job with the worker at a time, and only its newest level waits for the next.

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
	struct Heard {
		unsigned level;
		bool shown;
	};

	// From the LED to the kernel.
	unsigned ledLevel() const;
	void noticeLed();
	void tell();
	void told(Exchange exchange);
	void retryLater(const std::string &error);

	// From the kernel to the LED.
	void setListening(bool listening);
	void listen();
	void hear(unsigned level);
	void judge(bool triggered);
	void apply(unsigned level, bool requested);

	void startNextJob();

	led::Led &led_;
	ClassDevice device_;
	Worker &worker_;
	Timers &timers_;
	EventLoop::Watch watch_;
	bool working_ = false;
	/// Not while an exchange is out, nor while a client's request waits for one.
	bool listening_ = true;

	/// The LED as it was last seen.
	unsigned level_;
	unsigned requestCount_;
	bool applying_ = false;
	bool refusalLogged_ = false;

	std::optional<Exchange> next_;
	std::vector<board::SysfsAttribute> setUp_;
	Timer retryTimer_;
	unsigned retries_ = 0;

	/// The kernel's newest level, and the one that the worker is being asked about.
	std::optional<Heard> heard_;
	std::optional<Heard> inQuestion_;
	/// The worker's last word. The kernel does not say when a trigger comes or goes.
	bool triggered_ = false;
};

} // namespace ledpulse::daemon
