// SPDX-License-Identifier: MIT
#include "daemon/guard/flash_off.h"

#include <algorithm>
#include <mutex>
#include <set>
#include <thread>

#include "base/semaphore.h"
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
	/// If there is a \a budgetRecord, the time at which the line fell is noted in it.
	LineLowerer(LineRecord record, LineLowerer *previous, guard::BudgetRecord *budgetRecord)
	    : record_(std::move(record)), previous_(previous), budgetRecord_(budgetRecord)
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
		if (line_)
			record_.remove();
		running_ = false;
	}

	// Any thread may call these two.
	bool running() const { return running_; }
	const std::string &name() const { return record_.description; }

	/// This is valid once run() has returned, and empty if the line is low.
	const std::string &error() const { return error_; }

private:
	/// Returns false if another attempt may help.
	bool attempt()
	{
		bool final = true;
		try {
			line_ = backend_.output(record_.pin, {});
			error_.clear();
		} catch (const std::runtime_error &error) {
			error_ =
			    fmt::format("{}: {} may still be lit: {}", record_.pin.place, name(), error.what());
			final = !dynamic_cast<const device::TransientError *>(&error);
		}
		tried_.post();
		return final;
	}

	LineRecord record_;
	LineLowerer *previous_;
	guard::BudgetRecord *budgetRecord_;
	device::KernelBackend backend_;
	std::unique_ptr<device::Output> line_;
	std::string error_;
	Semaphore tried_;
	std::atomic<bool> running_ = true;
};

/// Lowers each line from the moment when it is added. Add the lines of an LED in order.
class LineLowerers
{
public:
	explicit LineLowerers(const Options &options) : budgetFiles_(options) {}

	void add(const LineRecord &line)
	{
		guard::BudgetRecord *budgetRecord = nullptr;
		if (line.isFlash && line.index == 0) {
			board::Led flash;
			flash.name = line.led;
			budgetRecord = budgetFiles_.open(flash);
		}

		const std::scoped_lock lock(mutex_);
		LineLowerer *&last = lastOfLed_[line.led];
		last = &lowerers_.emplace_back(line, line.index > 0 ? last : nullptr, budgetRecord);
		threads_.emplace_back("ledpulse-off", [this, lowerer = last] { lowerer->run(deadline_); });
	}

	/// Any thread may call this.
	Names running() const
	{
		const std::scoped_lock lock(mutex_);
		Names names;
		for (const LineLowerer &lowerer : lowerers_) {
			if (lowerer.running())
				names.push_back(lowerer.name());
		}
		return names;
	}

	/// Waits for every line, and logs those that may still be lit. Returns whether all are low.
	bool finish()
	{
		threads_.clear();
		bool dark = true;
		for (const LineLowerer &lowerer : lowerers_) {
			logErrorLines(lowerer.error());
			dark &= lowerer.error().empty();
		}
		return dark;
	}

private:
	Time deadline_ = std::chrono::steady_clock::now() + controller::Controller::shutDownTime;
	BudgetFiles budgetFiles_;
	mutable std::mutex mutex_;
	std::list<LineLowerer> lowerers_;
	std::map<std::string, LineLowerer *> lastOfLed_;
	std::list<SmallThread> threads_;
};

/// Whether a daemon or its guard holds the line now.
bool isHeld(const std::optional<device::Location> &location)
{
	try {
		return location &&
		       location->device->line(location->offset).consumer == device::consumerName;
	} catch (const std::system_error &) {
		return false;
	}
}

/// Returns every GPIO line that \a board uses for any purpose.
std::set<device::Location> linesOf(const board::Board &board,
                                   const device::GpioInventory &inventory)
{
	std::set<device::Location> lines;
	const auto add = [&](const device::Pin &pin) {
		if (const auto location = locate(pin, inventory))
			lines.insert(*location);
	};
	for (const board::Led &led : board.leds) {
		std::ranges::for_each(led.pins, add);
		if (led.triggerPin)
			add(*led.triggerPin);
	}
	for (const board::Supply &supply : board.supplies)
		add(supply.pin);
	return lines;
}

} // namespace

int flashOff(const Options &options)
{
	LineLowerers lowerers(options);
	const ShutdownTimeout shutdownTimeout(std::chrono::steady_clock::now(), [&] {
		const Names lines = lowerers.running();
		return lines.empty() ? "the board file" : "a write to " + join(lines, " or ");
	});

	// The recorded lines go first, because even reading the board file may hang.
	const device::GpioInventory inventory;
	std::set<device::Location> added;
	std::map<device::Location, LineRecord> ofOtherDaemons;
	bool anyRecord = false;
	for (const LineRecord &record : readLineRecords(inventory)) {
		const auto location = locate(record.pin, inventory);
		// A line of another board that cannot be requested must not make this board's call fail.
		if (record.boardFile != boardFileName(options.config) && (!location || isHeld(location))) {
			if (location)
				ofOtherDaemons.emplace(*location, record);
			continue;
		}
		lowerers.add(record);
		anyRecord = true;
		if (location)
			added.insert(*location);
	}

	LineRecords ofFile;
	bool linesKnown = true;
	try {
		if (!options.systemd || !lacksBoardFile(options))
			ofFile = guardedLines(board::load(options.config));
	} catch (const std::exception &error) {
		logErrorLines(error.what());
		linesKnown = anyRecord;
		if (anyRecord)
			spdlog::warn("turning off only the lines that the daemon recorded");
	}

	// A record wins over the file, since the wrong polarity would light the LED.
	for (const LineRecord &line : ofFile) {
		const auto location = locate(line.pin, inventory);
		if (location && ofOtherDaemons.contains(*location))
			lowerers.add(ofOtherDaemons.at(*location));
		else if (!location || !added.contains(*location))
			lowerers.add(line);
	}

	return lowerers.finish() && linesKnown ? EXIT_SUCCESS : EXIT_FAILURE;
}

RecordedLines::RecordedLines(const board::Board &board, const Options &options)
{
	const device::GpioInventory inventory;
	const LineRecords earlier = readLineRecords(inventory);
	own_ = writeLineRecords(board, inventory);

	const auto taken = linesOf(board, inventory);
	LineRecords leftOver;
	for (const LineRecord &record : earlier) {
		const auto location = locate(record.pin, inventory);
		if (location && taken.contains(*location))
			record.remove();
		else if (!isHeld(location))
			leftOver.push_back(record);
	}
	if (leftOver.empty())
		return;

	leftOverThread_.emplace("ledpulse-off", [&options, leftOver] {
		try {
			LineLowerers lowerers(options);
			for (const LineRecord &record : leftOver)
				lowerers.add(record);
			lowerers.finish();
		} catch (const std::exception &error) {
			logErrorLines(error.what());
		}
	});
}

void RecordedLines::remove() const
{
	for (const LineRecord &record : own_)
		record.remove();
}

} // namespace ledpulse::daemon
