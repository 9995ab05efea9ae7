// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/objects/objects.h"
#include "daemon/bus/sleep_inhibitor.h"
#include "daemon/guard/budget_files.h"
#include "daemon/guard/flash_off.h"
#include "daemon/guard/guard.h"
#include "daemon/hotplug_monitor.h"
#include "daemon/interlocks/interlocks.h"
#include "daemon/notifier.h"
#include "daemon/options.h"
#include "daemon/shutdown_timeout.h"
#include "daemon/state/saved_levels.h"
#include "daemon/threads.h"
#include "daemon/uleds/uleds.h"

namespace ledpulse::daemon {

/// Puts the parts of the daemon together. The members are declared in the order of start-up. They
/// are destroyed in reverse, which leaves the lines dark wherever start-up or the event loop
/// throws.
class Daemon
{
public:
	Daemon(const board::Board &board, const Options &options);
	Daemon(const Daemon &) = delete;
	Daemon &operator=(const Daemon &) = delete;
	~Daemon();

	/// Serves until it is told to stop or cannot go on, and returns the exit status.
	int run();

private:
	realtime::Thread::Options realtimeOptions();
	void handleGuardMessage();
	void stop(int status);

	const board::Board &board_;
	const Options &options_;
	Fd stopSignals_ = catchStopSignals();
	SystemClock clock_;
	/// This is declared early, so that it outlives every member whose destructor may hang.
	std::optional<ShutdownTimeout> shutdownTimeout_;

	/// This is empty with --simulate. Its destructor may wait, so it runs after the LEDs are dark.
	std::optional<RecordedLines> recordedLines_;

	std::unique_ptr<device::Backend> backend_;
	/// This is null without --simulate and --trace.
	std::unique_ptr<capture::Recorder> recorder_;
	BudgetFiles budgetFiles_;
	controller::BoardPins pins_;
	/// This is null on a board with no flash and no software PWM.
	std::unique_ptr<Guard> guard_;

	EventLoop loop_{clock_};
	Notifier notifier_{loop_.timers()};
	Bus bus_;
	Uleds uleds_{loop_};
	controller::Controller controller_;
	led::Groups groups_;
	Threads threads_;
	SavedLevels savedLevels_;
	Objects objects_;

	std::optional<Interlocks> interlocks_;
	std::optional<HotplugMonitor> hotplugMonitor_;
	std::optional<EventLoop::Watch> signalWatch_;
	std::unique_ptr<EventLoop::Watch> guardWatch_;
	std::optional<int> status_;
	Time stopBegan_ = never;
};

} // namespace ledpulse::daemon
