// SPDX-License-Identifier: MIT
#include "daemon/daemon.h"

#include <algorithm>

#include "daemon/log.h"
#include "device/kernel_backend.h"

namespace ledpulse::daemon {

namespace {

std::unique_ptr<device::Backend> makeBackend(const Options &options)
{
	if (options.simulate)
		return std::make_unique<sim::Backend>();
	return std::make_unique<device::KernelBackend>();
}

std::unique_ptr<capture::Recorder> makeRecorder(const board::Board &board, const Options &options,
                                                device::Backend &backend, Clock &clock)
{
	if (!options.simulate && options.trace.empty())
		return nullptr;
	return std::make_unique<capture::Recorder>(
	    board, backend, clock, [](const std::string &text) { spdlog::warn("{}", text); });
}

std::unique_ptr<Guard> makeGuard(const board::Board &board, controller::BoardPins &pins)
{
	if (pins.guardTasks().empty())
		return nullptr;
	return std::make_unique<Guard>(pins.guardTasks(), board.realtime.priority,
	                               1 + board.leds.size());
}

/// Describes what the destructors of Daemon's members may hang in.
std::string whatMayHang(const board::Board &board, const Threads &threads)
{
	if (const Names stuck = threads.stuckPins(); !stuck.empty())
		return "a write to " + join(stuck, " or ");

	Names causes{"the disk"};
	for (const board::Supply &supply : board.supplies)
		causes.push_back(fmt::format("a write to {} ({})", describe(supply.pin), supply.pin.label));
	return join(causes, ", or ");
}

} // namespace

Daemon::Daemon(const board::Board &board, const Options &options)
    : board_(board), options_(options), backend_(makeBackend(options)),
      recorder_(makeRecorder(board, options, *backend_, clock_)), budgetFiles_(options),
      pins_(board, recorder_ ? recorder_->backend() : *backend_, clock_,
            [this](const board::Led &flash) { return budgetFiles_.open(flash); }),
      guard_(makeGuard(board, pins_)),
      bus_(options.bus, loop_,
           [this](const std::string &reason) {
	           stop(EXIT_FAILURE);
	           spdlog::error("lost the connection to the bus: {}; turning the LEDs off", reason);
           }),
      controller_(board, pins_, clock_, loop_.timers()),
      groups_(board, controller_.leds(), loop_.timers()),
      threads_(controller_, realtimeOptions(), loop_, notifier_),
      savedLevels_(options.stateDirectory, loop_.timers()),
      objects_(bus_, board, controller_, groups_, threads_,
               dynamic_cast<sim::Backend *>(backend_.get()), recorder_.get())
{
}

Daemon::~Daemon()
{
	if (guard_)
		guard_->markDaemonExiting();

	try {
		shutdownTimeout_.emplace(std::min(stopBegan_, clock_.now()),
		                         [awaited = whatMayHang(board_, threads_)] { return awaited; });
	} catch (const std::runtime_error &error) {
		spdlog::warn("{}", error.what());
	}
}

realtime::Thread::Options Daemon::realtimeOptions()
{
	const int wanted = board_.realtime.priority;
	const int priority = guard_ ? guard_->realtimePriority() : wanted;
	if (priority != wanted)
		spdlog::warn(
		    "running at real-time priority {} and not {}, since the guard must be able to run above it",
		    priority, wanted);

	const auto watch = [this] {
		if (guard_)
			guard_->registerRealtimeThread(1 + controller_.sleepingSchedulers().size());
	};
	const auto record = [this] {
		if (recorder_)
			recorder_->wakeIfPending();
	};
	return {"ledpulse-rt", priority, board_.realtime.cpu, watch, record};
}

int Daemon::run()
{
	// The name is claimed first, so that a second daemon lights nothing and keeps the first's
	// trace.
	bus_.claimName();
	if (!options_.simulate)
		recordedLines_.emplace(board_, options_);
	threads_.lockMemoryAndCheck(board_.realtime);
	if (recorder_)
		recorder_->start(options_.trace);
	const auto logWatch = makeLogNonBlocking(loop_);

	interlocks_.emplace(controller_, loop_);
	hotplugMonitor_.emplace(controller_, pins_, recorder_ ? recorder_->backend() : *backend_,
	                        loop_);
	for (size_t index = 0; index < controller_.leds().size(); index++) {
		led::Led &led = *controller_.leds()[index];
		savedLevels_.start(led, controller_.takeStartLevel(index));
		uleds_.add(led);
		if (!led.config().component)
			logFaults(led);
	}
	const SleepInhibitor sleep(bus_, controller_, [this] { uleds_.suspend(); });

	// The throttle ends soon after a burst of calls, because their callers wait for the trains.
	loop_.beforeWaiting(
	    [this] { controller_.realtimeScheduler().throttleTrainsUntil(bus_.lastFloodAt() + 3ms); });
	signalWatch_.emplace(loop_, stopSignals_.get(), [this] { stop(EXIT_SUCCESS); });
	if (guard_)
		guardWatch_ = std::make_unique<EventLoop::Watch>(loop_, guard_->fd(),
		                                                 [this] { handleGuardMessage(); });

	const auto served = std::ranges::count(board_.leds, false, &board::Led::component);
	spdlog::info("serving {} LED{} from {}{}", served, served == 1 ? "" : "s", board_.path,
	             options_.simulate ? ", on simulated chips" : "");
	notifier_.send("READY=1");

	loop_.run();
	// Under systemd, --flash-off runs next. It needs the records even after a clean stop, or it
	// would drive the lines with the polarity of a board file that may have been edited.
	if (recordedLines_ && status_ == EXIT_SUCCESS && !options_.systemd)
		recordedLines_->remove();
	return status_.value_or(EXIT_FAILURE);
}

void Daemon::handleGuardMessage()
{
	const auto index = guard_->receiveCut();
	if (!index) {
		// This must not throw. Unwinding would end the real-time thread and leave the LEDs to the
		// guard.
		guardWatch_->disable();
		stop(EXIT_FAILURE);
		guard_->runTasksInDaemon();
		spdlog::error("the flash guard has died, and no flash may be lit without it");
		return;
	}

	led::Led &led = *controller_.leds().at(*index);
	led.handleGuardCut();
	spdlog::warn("{}: the daemon missed a deadline, and the guard turned the LED off",
	             led.config().name);
}

void Daemon::stop(int status)
{
	if (signalWatch_)
		signalWatch_->disable();
	if (status_)
		return;

	status_ = status;
	stopBegan_ = clock_.now();
	controller_.shutDown([this](const Names &failures) {
		for (const std::string &failure : failures) {
			spdlog::error("{}", failure);
			status_ = EXIT_FAILURE;
		}
		loop_.quit();
	});
	notifier_.send("STOPPING=1");
	bus_.stopDispatching();
	savedLevels_.beginStop();
}

} // namespace ledpulse::daemon
