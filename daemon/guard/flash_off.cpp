// SPDX-License-Identifier: MIT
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

/// Each line waits this long for the one before it, so that the lines fall in the order that the
/// chip asks for, unless the earlier one hangs.
constexpr Duration headStart = 5ms;

/// Requests one line low. Each line has a thread, so that none holds up another.
class LineLowerer
{
public:
	/// If there is a \a record, the time at which the line fell is noted in it.
	LineLowerer(const device::Pin &pin, LineLowerer *previous, guard::BudgetRecord *record)
	    : pin_(pin), previous_(previous), budgetRecord_(record)
	{
	}

	void run(Time deadline) noexcept
	{
		if (previous_)
			previous_->tried_.waitUntil(std::chrono::steady_clock::now() + headStart);
		while (!attempt() && std::chrono::steady_clock::now() < deadline)
			std::this_thread::sleep_for(retryInterval);
		if (budgetRecord_ && line_)
			budgetRecord_->noteCut(std::chrono::steady_clock::now());
		running_ = false;
	}

	// Any thread may call these two.
	bool running() const { return running_; }
	std::string name() const { return fmt::format("{} ({})", describe(pin_), pin_.label); }

	/// This is valid once run() has returned, and empty if the line is low.
	const std::string &error() const { return error_; }

private:
	/// Returns false if another attempt may help.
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
	LineLowerer *previous_;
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
	BudgetFiles budgetFiles(options);
	std::list<LineLowerer> lowerers;
	for (const board::Led &led : board.leds) {
		if (!led.needsGuard())
			continue;
		LineLowerer *previous = nullptr;
		for (const device::Pin &pin : led.pins)
			previous = &lowerers.emplace_back(
			    pin, previous, led.isFlash() && !previous ? budgetFiles.open(led) : nullptr);
	}

	{
		const ShutdownTimeout shutdownTimeout(start, [&] {
			Names pins;
			for (const LineLowerer &lowerer : lowerers) {
				if (lowerer.running())
					pins.push_back(lowerer.name());
			}
			return "a write to " + join(pins, " or ");
		});
		std::list<SmallThread> threads;
		for (LineLowerer &lowerer : lowerers)
			threads.emplace_back("ledpulse-off", [&lowerer, start] {
				lowerer.run(start + controller::Controller::shutDownTime);
			});
	}

	int status = EXIT_SUCCESS;
	for (const LineLowerer &lowerer : lowerers) {
		logErrorLines(lowerer.error());
		status = lowerer.error().empty() ? status : EXIT_FAILURE;
	}
	return status;
}

} // namespace ledpulse::daemon
