// SPDX-License-Identifier: MIT
#include <algorithm>
#include <span>

#include "channels/train_channel.h"
#include "dbus/client/doctor/checks.h"
#include "led/fault_text.h"
#include "realtime/memory.h"
#include "realtime/thread.h"

namespace ledpulse::client {

namespace {

constexpr unsigned changesToMeasure = 200;
constexpr Duration longestMeasurement = 3s;
/// If a larger share of the trains is retried, a moment of high load may use up all the retries.
constexpr double retryWarningRatio = 0.2;

constexpr const char *quietFix =
    "give the daemon real-time priority and a quiet CPU (realtime.cpu), and use a GPIO of the SoC";

/// Measures how long the first writes to a line take. write() does not allocate.
class TimedOutput final : public device::Output
{
public:
	TimedOutput(device::Output &line, Clock &clock)
	    : Output(line.info()), line_(line), clock_(clock)
	{
	}

	int write(uint32_t value) noexcept override
	{
		if (count_ == times_.size())
			return line_.write(value);
		const Time before = clock_.now();
		const int error = line_.write(value);
		times_[count_++] = clock_.now() - before;
		return error;
	}

	/// Call this only after the writing thread has ended.
	Duration median()
	{
		std::ranges::sort(std::span(times_).first(count_));
		return times_[count_ / 2];
	}

private:
	device::Output &line_;
	Clock &clock_;
	std::array<Duration, 255> times_{};
	size_t count_ = 0;
};

realtime::Thread::Options threadOptions(const board::Realtime &realtime)
{
	return {.name = "ledpulse-rt", .priority = realtime.priority, .cpu = realtime.cpu};
}

/// A measured phase may include the writes of both its edges, so each gets half of the window.
Duration longestWrite(const chips::Chip &chip)
{
	const chips::Window phase = chips::tightestPhase(chip);
	return (phase.max - phase.min) / 2;
}

/// Sends a series of levels. Stops at the first fault, and returns it.
channels::Fault sendLevels(realtime::Scheduler &scheduler, channels::Dimmer &channel,
                           unsigned maxLevel, const std::function<bool()> &interrupted)
{
	Clock &clock = scheduler.clock();
	const Time end = clock.now() + longestMeasurement;
	channels::Status status;

	for (unsigned change = 1; change <= changesToMeasure; change++) {
		channel.post({.sequence = change, .level = change % (maxLevel + 1)});
		while (status.sequence != change) {
			pollfd statusReady{scheduler.statusFd(), POLLIN, 0};
			poll(&statusReady, 1, -1);
			scheduler.collect();
			channel.take(status);
		}
		clock.sleepUntil(clock.fromRaw(status.settledAt));
		if (status.fault || clock.now() > end || interrupted())
			break;
	}
	return status.fault;
}

} // namespace

void checkOwnPriority(const board::Realtime &realtime, Findings &findings)
{
	SystemClock clock;
	realtime::Scheduler scheduler(clock, 1);
	const realtime::Thread thread(scheduler, threadOptions(realtime));

	const size_t before = findings.size();
	const auto addIfFailed = [&](int error, const std::string &what, const std::string &fix) {
		if (error)
			findings.push_back({"realtime", "this process",
			                    realtime.required ? Verdict::Failed : Verdict::Warning,
			                    fmt::format("{} is refused: {}", what, errorText(error)), fix});
	};
	addIfFailed(
	    thread.priorityError(), fmt::format("priority {}", realtime.priority),
	    fmt::format("run as root, or with ulimit -r {}; the service has a limit of its own; {}",
	                realtime.priority, groupSchedulingFix));
	addIfFailed(thread.cpuError(), fmt::format("CPU {}", realtime.cpu.value_or(0)),
	            "correct realtime.cpu");
	addIfFailed(realtime::lockMemory(), "locking memory", "run as root, or raise ulimit -l");

	if (findings.size() == before)
		findings.push_back({"realtime", "this process", Verdict::Ok,
		                    fmt::format("SCHED_FIFO at priority {}", realtime.priority)});
}

Finding measureTrains(const board::Led &led, device::Output &line, const board::Realtime &realtime,
                      const std::function<bool()> &interrupted)
{
	SystemClock clock;
	TimedOutput timedLine(line, clock);
	realtime::Scheduler scheduler(clock, 1);
	const auto channel =
	    channels::TrainChannel::make(scheduler, *led.circuit.chip, timedLine, realtime.margin);
	channel->onStatus([] {});

	channels::Fault fault;
	{
		const realtime::Thread thread(scheduler, threadOptions(realtime));
		fault = sendLevels(scheduler, *channel, led.scale.maxLevel(), interrupted);
	}
	if (const auto error = led::explain(fault, led))
		return findingOf("timing", led.name, Verdict::Failed, error->what(),
		                 "check the line and its driver");

	const channels::Statistics &counts = channel->statistics();
	Finding finding = checkTrainCounts(led, counts.trains, counts.retries, counts.failures);

	const Duration write = timedLine.median();
	const Duration most = longestWrite(*led.circuit.chip) - realtime.margin;
	finding.detail = fmt::format("a write takes {}, of at most {}; {}", showDuration(write),
	                             showDuration(most), finding.detail);
	if (write > most / 2) {
		finding.verdict = Verdict::Warning;
		finding.fix = "the line leaves little room for disturbances; use a GPIO of the SoC";
	}
	return finding;
}

Finding checkTrainCounts(const board::Led &led, uint64_t trains, uint64_t retries,
                         uint64_t failures)
{
	const chips::Chip &chip = *led.circuit.chip;
	const bool frames = led.circuit.usesFrames();
	const chips::Window &phase = frames ? chip.framing.shortPhase : chip.counting.low;
	const double share = static_cast<double>(retries) / static_cast<double>(trains);
	std::string detail = fmt::format("{} of {} trains retried ({:.1f} %), for {} of {} to {}",
	                                 retries, trains, 100 * share, frames ? "short phases" : "lows",
	                                 showDuration(phase.min), showDuration(phase.max));
	if (failures > 0)
		detail += fmt::format("; {} requests failed", failures);

	if (failures > 0 || share > retryWarningRatio)
		return {"timing", led.name, Verdict::Warning, detail, quietFix};
	return {"timing", led.name, Verdict::Ok, detail};
}

} // namespace ledpulse::client
