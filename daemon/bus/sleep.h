#pragma once

#include "controller/controller.h"
#include "daemon/bus/bus.h"
#include "daemon/bus/name_watch.h"

namespace ledpulse::daemon {

/// Has logind put off a suspend until the LEDs are dark, and sends their levels again afterwards.
/// They sleep only on the word of the logind that is there now: if it goes, they wake.
/// Without logind it does nothing, until one appears.
class Sleep
{
public:
	Sleep(Bus &bus, controller::Controller &controller);

private:
	enum class State : uint8_t { Awake, AllOffSequence, Dark };

	void meetLogind();
	void requestLock();
	void takeLock(sd_bus_message *reply);
	void askIfSleeping();
	void takeAnswer(sd_bus_message *reply);
	void takeAnnouncement(sdbus::Message &signal);
	void fallAsleep();
	/// Returns whether it was asleep.
	bool wake();

	Bus &bus_;
	controller::Controller &controller_;
	NameWatch logind_;
	sdbus::Slot announcements_;
	AsyncCall lockRequest_;
	AsyncCall question_;
	Timer questionTimer_;

	Fd lock_;
	State state_ = State::Awake;
	/// Tells the present sleep from earlier ones, whose LEDs may report late.
	uint64_t sleeps_ = 0;
	bool metBefore_ = false;
};

} // namespace ledpulse::daemon
