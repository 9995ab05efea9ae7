// SPDX-License-Identifier: MIT
#pragma once

#include "controller/controller.h"
#include "daemon/bus/bus.h"
#include "daemon/bus/name_watch.h"

namespace ledpulse::daemon {

/// Holds a logind inhibitor lock that delays suspend until the LEDs are off, and restores their
/// levels on resume. If logind exits or is replaced during a suspend, the LEDs resume, because the
/// signal that ends the suspend may never come. Without logind, the class waits for one to appear.
class SleepInhibitor
{
public:
	/// \a onSuspend runs each time that the LEDs have been told to suspend.
	SleepInhibitor(Bus &bus, controller::Controller &controller, std::function<void()> onSuspend);

private:
	enum class State : uint8_t { Awake, Suspending, Suspended };

	void handleOwnerChange();
	void requestLock();
	void handleLockReply(sd_bus_message *reply);
	void pollState();
	void handlePollReply(sd_bus_message *reply);
	void handlePrepareForSleep(sdbus::Message &signal);
	void suspend();
	/// Returns false, and does nothing, if the state was Awake already.
	bool resume();

	Bus &bus_;
	controller::Controller &controller_;
	std::function<void()> onSuspend_;
	NameWatch logind_;
	sdbus::Slot signalMatch_;
	AsyncCall lockRequest_;
	AsyncCall pollCall_;
	Timer pollTimer_;

	Fd lock_;
	State state_ = State::Awake;
	/// Counts suspends, so that a late completion of an earlier Controller::suspend() is ignored.
	uint64_t suspendCount_ = 0;
	bool lockEverRequested_ = false;
};

} // namespace ledpulse::daemon
