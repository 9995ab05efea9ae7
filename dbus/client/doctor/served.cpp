// SPDX-License-Identifier: MIT
#include <algorithm>

#include "base/error.h"
#include "dbus/client/doctor/checks.h"
#include "device/gpio_inventory.h"

namespace ledpulse::client {

namespace {

constexpr const char *restartFix = "restart ledpulsed with this board file";

Finding checkDaemonPriority(const board::Realtime &realtime, const Properties &manager)
{
	const std::string &policy = manager.text("SchedulingPolicy");
	const Verdict bad = realtime.required ? Verdict::Failed : Verdict::Warning;
	if (policy == "SCHED_OTHER")
		return {
		    "realtime", "daemon", bad, "it has no real-time priority, so more trains are resent",
		    fmt::format("give it LimitRTPRIO={0} or ulimit -r {0}, and no RestrictRealtime=; {1}",
		                realtime.priority, groupSchedulingFix)};

	const std::string detail =
	    fmt::format("{} at priority {}", policy, manager.number("SchedulingPriority"));
	if (!manager.get<bool>("MemoryLocked"))
		return {"realtime", "daemon", bad, detail + ", but its memory is not locked",
		        "raise LimitMEMLOCK= or ulimit -l"};
	return {"realtime", "daemon", Verdict::Ok, detail};
}

/// \a served says whether the daemon has the LED or the supply that \a pin belongs to.
Finding checkHeldPin(const device::GpioInventory &inventory, const device::Pin &pin, bool served,
                     bool optional = false)
{
	// The kernel names the consumer only for a GPIO line.
	const bool isLine = pin.kind == &device::gpioLine;
	if (!isLine && served)
		return {"pin", pin.label, Verdict::Ok, describe(pin) + ": the daemon serves its LED"};
	if (!isLine)
		return {"pin", pin.label, Verdict::Skipped, describe(pin) + " is not tried beside a daemon",
		        "stop ledpulsed, and run doctor again"};

	try {
		const device::Location location = inventory.find(pin);
		const std::string holder = location.device->line(location.offset).consumer;
		if (holder == device::consumerName)
			return {"pin", pin.label, Verdict::Ok, describe(location) + " is held by the daemon"};
		if (holder.empty())
			return {"pin", pin.label, Verdict::Warning,
			        describe(location) + " is not held by the daemon", restartFix};
		return {"pin", pin.label, Verdict::Failed,
		        fmt::format("{} is held by {}", describe(location), quote(holder)),
		        "stop that program or driver, or use another line"};
	} catch (const std::runtime_error &error) {
		// A client of the daemon is not meant to have access to the lines.
		const bool noAccess = served && std::string_view(error.what()).starts_with("no permission");
		const bool mayAppearLater = optional && dynamic_cast<const device::MissingChip *>(&error);
		const Verdict verdict = mayAppearLater ? Verdict::Warning : Verdict::Failed;
		return findingOf("pin", pin.label, noAccess ? Verdict::Skipped : verdict, error.what(),
		                 "see the kernel's log");
	}
}

Finding checkInterlocks(const board::Led &led, const Properties &served)
{
	if (!served.values.contains("Interlock") || served.text("Interlock").empty())
		return {"interlock", led.name, Verdict::Ok, "no interlock keeps it dark"};
	return {"interlock", led.name, Verdict::Warning, served.text("Interlock"),
	        "if that is wrong, check the file, its unit, and that the service can read it"};
}

Finding checkCounters(const board::Led &led, const Properties &served)
{
	if (const auto &faults = served.get<Names>("Faults"); !faults.empty())
		return findingOf("timing", led.name,
		                 faults.front().ends_with(controller::awaitingChip) ? Verdict::Warning
		                                                                    : Verdict::Failed,
		                 faults.front(), "check the line and its driver, and set the level again");

	Counters counters = served.get<Counters>("Statistics");
	if (led.circuit.dimming == chips::Dimming::SingleWire) {
		if (counters["trains"] == 0)
			return {"timing", led.name, Verdict::Skipped, "the daemon has sent no train yet",
			        "set a few levels, or stop ledpulsed, and run doctor again"};
		return checkTrainCounts(led, counters["trains"], counters["retries"], counters["failures"]);
	}

	const Names errorCounters{"failures", "guard_cuts", "missed_deadlines", "missed_shots"};
	std::erase_if(counters, [&](const auto &counter) {
		return counter.second == 0 ||
		       std::ranges::find(errorCounters, counter.first) == errorCounters.end();
	});
	if (counters.empty())
		return {"timing", led.name, Verdict::Ok, "no fault, and nothing late"};
	return {"timing", led.name, Verdict::Warning, "since the daemon started: " + show(counters),
	        "see its log, and give it real-time priority and a quiet CPU (realtime.cpu)"};
}

} // namespace

void checkWithDaemon(const board::Board &board, const DaemonState &daemon, Findings &findings)
{
	findings.push_back(checkDaemonPriority(board.realtime, daemon.manager));

	const device::GpioInventory inventory;
	Findings timing;
	for (const board::Led &led : board.leds) {
		// On the bus, a component is part of the multicolour LED that follows it in board.leds.
		const board::Led *whole = &led;
		while (whole->component)
			whole++;
		const auto served = std::ranges::find_if(daemon.leds, [&](const Properties &candidate) {
			return candidate.text("Name") == whole->name &&
			       candidate.text("Chip") == whole->circuit.chip->name;
		});
		const bool found = served != daemon.leds.end();

		for (const device::Pin &pin : led.pins)
			findings.push_back(checkHeldPin(inventory, pin, found, led.optional));
		if (led.triggerPin)
			findings.push_back(checkHeldPin(inventory, *led.triggerPin, found));
		if (led.component)
			continue;
		if (found && !led.flash.interlocks.empty())
			findings.push_back(checkInterlocks(led, *served));
		timing.push_back(found ? checkCounters(led, *served)
		                       : Finding{"timing", led.name, Verdict::Warning,
		                                 "the daemon has no such LED on that chip", restartFix});
	}
	for (const board::Supply &supply : board.supplies)
		findings.push_back(checkHeldPin(inventory, supply.pin, true));
	findings.insert(findings.end(), timing.begin(), timing.end());
}

} // namespace ledpulse::client
