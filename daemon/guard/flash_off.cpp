#include "daemon/guard/flash_off.h"

#include <thread>

#include "base/semaphore.h"
#include "base/small_thread.h"
#include "controller/controller.h"
#include "daemon/guard/budget_files.h"
#include "daemon/log.h"
#include "daemon/shutdown_timeout.h"
#include "device/kernel_backend.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration retryInterval = 2ms;

/// For the line before, so that they fall in the order that the chip asks for unless that hangs.
constexpr Duration headStart = 5ms;

/// Requests one line low. Each line has a thread, so that none holds up another.
class Lowering
{
public:
	/// The \a ledger, if any, is told when the line fell.
	Lowering(const device::Pin &pin, Lowering *before, guard::BudgetRecord *ledger)
	    : pin_(pin), before_(before), budgetRecord_(ledger)
	{
	}

	void run(Time deadline) noexcept
	{
		if (before_)
			before_->tried_.waitUntil(std::chrono::steady_clock::now() + headStart);
		while (!attempt() && std::chrono::steady_clock::now() < deadline)
			std::this_thread::sleep_for(retryInterval);
		if (budgetRecord_ && line_)
			budgetRecord_->noteCut(std::chrono::steady_clock::now());
		running_ = false;
	}

	// For any thread.
	bool running() const { return running_; }
	std::string name() const { return fmt::format("{} ({})", describe(pin_), pin_.label); }

	/// Once run() has returned. Empty if the line is low.
	const std::string &error() const { return error_; }

private:
	/// Returns whether there is nothing left that another attempt could do.
	bool attempt()
	{
		bool final = true;
		try {
			line_ = backend_.output(pin_, {});
			error_.clear();
		} catch (const std::runtime_error &error) {
			error_ = fmt::format("{}: {} may still be lit: {}", pin_.place, name(), error.what());
			final = !dynamic_cast<const device::TransientError *>(&error);
		}
		tried_.post();
		return final;
	}

	const device::Pin &pin_;
	Lowering *before_;
	guard::BudgetRecord *budgetRecord_;
	device::KernelBackend backend_;
	std::unique_ptr<device::Output> line_;
	std::string error_;
	Semaphore tried_;
	std::atomic<bool> running_ = true;
};

} // namespace

int flashOff(const board::Board &board, const Options &options)
{
	const Time start = std::chrono::steady_clock::now();
	BudgetFiles ledgers(options);
	std::list<Lowering> lowerings;
	for (const board::Led &led : board.leds) {
		if (!led.needsGuard())
			continue;
		Lowering *before = nullptr;
		for (const device::Pin &pin : led.pins)
			before = &lowerings.emplace_back(
			    pin, before, led.isFlash() && !before ? ledgers.open(led) : nullptr);
	}

	{
		const ShutdownTimeout shutdownTimeout(start, [&] {
			Names pins;
			for (const Lowering &lowering : lowerings) {
				if (lowering.running())
					pins.push_back(lowering.name());
			}
			return "a write to " + join(pins, " or ");
		});
		std::list<SmallThread> threads;
		for (Lowering &lowering : lowerings)
			threads.emplace_back("ledpulse-off", [&lowering, start] {
				lowering.run(start + controller::Controller::shutDownTime);
			});
	}

	int status = EXIT_SUCCESS;
	for (const Lowering &lowering : lowerings) {
		logErrorLines(lowering.error());
		status = lowering.error().empty() ? status : EXIT_FAILURE;
	}
	return status;
}

} // namespace ledpulse::daemon
