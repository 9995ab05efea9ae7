// SPDX-License-Identifier: MIT
#include "daemon/bus/sleep_inhibitor.h"

#include <fcntl.h>
#include <spdlog/spdlog.h>

namespace ledpulse::daemon {

namespace {

constexpr const char *logindName = "org.freedesktop.login1";
constexpr const char *logindPath = "/org/freedesktop/login1";
constexpr const char *logindInterface = "org.freedesktop.login1.Manager";

/// How often PreparingForSleep is polled while the LEDs are suspended, in case the resume signal
/// never comes. The timer does not wake a suspended system.
constexpr Duration pollInterval = 3s;

} // namespace

SleepInhibitor::SleepInhibitor(Bus &bus, controller::Controller &controller,
                               std::function<void()> onSuspend)
    : bus_(bus), controller_(controller), onSuspend_(std::move(onSuspend)),
      logind_(bus.underlying(), logindName, [this] { handleOwnerChange(); }),
      // addMatch() blocks until the bus replies, so logind_ learns the owner before any signal
      // arrives.
      signalMatch_(dbus::addMatch(
          bus.connection(),
          fmt::format("type='signal',sender='{}',path='{}',interface='{}',member='PrepareForSleep'",
                      logindName, logindPath, logindInterface),
          [this](sdbus::Message &signal) { handlePrepareForSleep(signal); })),
      lockRequest_(bus.underlying(), {logindName, logindPath, logindInterface, "Inhibit"},
                   [this](sd_bus_message *reply) { handleLockReply(reply); }),
      pollCall_(bus.underlying(),
                {logindName, logindPath, "org.freedesktop.DBus.Properties", "Get"},
                [this](sd_bus_message *reply) { handlePollReply(reply); }),
      pollTimer_(bus.timers(), [this] { pollState(); })
{
}

void SleepInhibitor::handleOwnerChange()
{
	resume();
	pollCall_.cancel();

	// The first Inhibit call may activate logind. A logind that is stopped later is not restarted.
	const bool present = !logind_.owner().empty();
	if (!std::exchange(lockEverRequested_, true) || present)
		requestLock();
	if (present)
		pollState();
}

void SleepInhibitor::requestLock()
{
	lockRequest_.send({"sleep", "ledpulse", "Turning the LEDs off", "delay"});
}

void SleepInhibitor::handleLockReply(sd_bus_message *reply)
{
	if (const sd_bus_error *error = sd_bus_message_get_error(reply)) {
		// logind grants no lock during a suspend. The lock is requested again on resume.
		if (orEmpty(error->name).ends_with(".OperationInProgress"))
			return;
		spdlog::info("no sleep lock from logind, so the LEDs may stay lit in suspend: {}{}",
		             orEmpty(error->message),
		             orEmpty(error->name).ends_with(".AccessDenied")
		                 ? "; install polkit, without which logind gives locks only to root"
		                 : "");
	} else if (int fd = -1;
	           state_ != State::Suspended && sd_bus_message_read(reply, "h", &fd) > 0) {
		lock_ = Fd(fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
	}
}

void SleepInhibitor::pollState()
{
	if (!pollCall_.pending())
		pollCall_.send({logindInterface, "PreparingForSleep"});
	if (state_ != State::Awake)
		pollTimer_.start(bus_.timers().now() + pollInterval);
}

/// logind's replies and signals arrive in the order it sent them, so the latest is always current.
void SleepInhibitor::handlePollReply(sd_bus_message *reply)
{
	int sleeping = 0;
	if (senderOf(reply) != logind_.owner() || sd_bus_message_read(reply, "v", "b", &sleeping) <= 0)
		return;

	if (sleeping)
		suspend();
	else if (resume())
		requestLock();
}

void SleepInhibitor::handlePrepareForSleep(sdbus::Message &signal)
{
	// Any client can address a signal to the daemon that passes the match, so check the sender.
	if (signal.getSender() != logind_.owner())
		return;

	bool sleeping = false;
	signal >> sleeping;
	if (sleeping)
		return suspend();

	// Resend the levels even if the daemon missed the suspend, since the chips may have lost them.
	if (!resume())
		controller_.resume();
	requestLock();
}

void SleepInhibitor::suspend()
{
	if (state_ != State::Awake)
		return;

	state_ = State::Suspending;
	bus_.peers().cancelAll();
	pollTimer_.start(bus_.timers().now() + pollInterval);
	controller_.suspend([this, count = ++suspendCount_] {
		if (state_ == State::Suspending && count == suspendCount_) {
			state_ = State::Suspended;
			lock_ = Fd();
		}
	});
	onSuspend_();
}

bool SleepInhibitor::resume()
{
	if (std::exchange(state_, State::Awake) == State::Awake)
		return false;

	pollTimer_.stop();
	controller_.resume();
	return true;
}

} // namespace ledpulse::daemon
