#include "daemon/bus/sleep.h"

#include <fcntl.h>
#include <spdlog/spdlog.h>

namespace ledpulse::daemon {

namespace {

constexpr const char *logindName = "org.freedesktop.login1";
constexpr const char *logindPath = "/org/freedesktop/login1";
constexpr const char *logindInterface = "org.freedesktop.login1.Manager";

/// How often to ask while asleep, in case waking is never announced. It wakes no sleeping system.
constexpr Duration questionInterval = 3s;

} // namespace

Sleep::Sleep(Bus &bus, controller::Controller &controller)
    : bus_(bus), controller_(controller),
      logind_(bus.underlying(), logindName, [this] { meetLogind(); }),
      // This one waits for the bus, so the owner's name is queued ahead of any announcement.
      announcements_(dbus::addMatch(
          bus.connection(),
          fmt::format("type='signal',sender='{}',path='{}',interface='{}',member='PrepareForSleep'",
                      logindName, logindPath, logindInterface),
          [this](sdbus::Message &signal) { takeAnnouncement(signal); })),
      lockRequest_(bus.underlying(), {logindName, logindPath, logindInterface, "Inhibit"},
                   [this](sd_bus_message *reply) { takeLock(reply); }),
      question_(bus.underlying(),
                {logindName, logindPath, "org.freedesktop.DBus.Properties", "Get"},
                [this](sd_bus_message *reply) { takeAnswer(reply); }),
      questionTimer_(bus.timers(), [this] { askIfSleeping(); })
{
}

void Sleep::meetLogind()
{
	wake();
	question_.cancel();

	// The first request may start logind. One that was stopped later is left alone.
	const bool present = !logind_.owner().empty();
	if (!std::exchange(metBefore_, true) || present)
		requestLock();
	if (present)
		askIfSleeping();
}

void Sleep::requestLock()
{
	lockRequest_.send({"sleep", "ledpulse", "Turning the LEDs off", "delay"});
}

void Sleep::takeLock(sd_bus_message *reply)
{
	if (const sd_bus_error *error = sd_bus_message_get_error(reply)) {
		// logind gives none in mid-suspend, and is asked again on waking.
		if (orEmpty(error->name).ends_with(".OperationInProgress"))
			return;
		spdlog::info("no sleep lock from logind, so the LEDs may stay lit in suspend: {}{}",
		             orEmpty(error->message),
		             orEmpty(error->name).ends_with(".AccessDenied")
		                 ? "; install polkit, without which logind gives locks only to root"
		                 : "");
	} else if (int fd = -1; state_ != State::Dark && sd_bus_message_read(reply, "h", &fd) > 0) {
		lock_ = Fd(fcntl(fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1));
	}
}

void Sleep::askIfSleeping()
{
	if (!question_.pending())
		question_.send({logindInterface, "PreparingForSleep"});
	if (state_ != State::Awake)
		questionTimer_.start(bus_.timers().now() + questionInterval);
}

/// logind's answers and announcements come in the order in which they were true.
void Sleep::takeAnswer(sd_bus_message *reply)
{
	int sleeping = 0;
	if (senderOf(reply) != logind_.owner() || sd_bus_message_read(reply, "v", "b", &sleeping) <= 0)
		return;

	if (sleeping)
		fallAsleep();
	else if (wake())
		requestLock();
}

void Sleep::takeAnnouncement(sdbus::Message &signal)
{
	// A signal that is sent straight to the daemon matches whoever it is from.
	if (signal.getSender() != logind_.owner())
		return;

	bool sleeping = false;
	signal >> sleeping;
	if (sleeping)
		return fallAsleep();

	// Even if the suspend went unnoticed, the chips may have lost their levels in it.
	if (!wake())
		controller_.resume();
	requestLock();
}

void Sleep::fallAsleep()
{
	if (state_ != State::Awake)
		return;

	state_ = State::AllOffSequence;
	bus_.peers().overtakeAll();
	questionTimer_.start(bus_.timers().now() + questionInterval);
	controller_.suspend([this, sleep = ++sleeps_] {
		if (state_ == State::AllOffSequence && sleep == sleeps_) {
			state_ = State::Dark;
			lock_ = Fd();
		}
	});
}

bool Sleep::wake()
{
	if (std::exchange(state_, State::Awake) == State::Awake)
		return false;

	questionTimer_.stop();
	controller_.resume();
	return true;
}

} // namespace ledpulse::daemon
