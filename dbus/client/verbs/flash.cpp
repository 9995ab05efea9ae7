// SPDX-License-Identifier: MIT
#include <algorithm>

#include "dbus/client/interrupts.h"
#include "dbus/client/own_light.h"
#include "dbus/client/printers.h"

namespace ledpulse::client {

namespace {

/// The delay before the first shot of a series, if neither --at nor --in is given.
constexpr Duration defaultStartDelay = 100ms;

/// The options that each action takes.
const std::map<std::string, Names> optionsOf{
    {"strobe", {"--duration", "--at", "--in", "--count", "--period", "--no-wait"}},
    {"arm", {"--duration", "--delay", "--count", "--no-wait"}},
    {"follow", {"--duration", "--delay"}},
    {"repeat", {"--duration", "--at", "--in", "--period"}},
    {"cancel", {"ID"}},
    {"stop", {}},
};

struct ShotRequest {
	std::string action;
	uint32_t durationUs = 0;
	uint32_t count = 1;
	uint32_t periodUs = 0;
	/// The period for Repeat, which takes nanoseconds.
	Duration period{};
	uint32_t delayUs = 0;
	std::optional<Duration> at;
	std::optional<Duration> in;

	bool endless() const { return action == "follow" || action == "repeat"; }
};

ShotRequest readShotRequest(const Arguments &arguments, const std::string &action)
{
	for (const auto &[other, options] : optionsOf) {
		for (const std::string &option : options) {
			if (arguments.has(option) && std::ranges::count(optionsOf.at(action), option) == 0)
				failWith(Status::Usage, "{} does not go with {}", option, action);
		}
	}
	arguments.exclude("--at", {"--in"});
	const bool repeats = action == "repeat";
	if (!repeats)
		arguments.requireFor("--count", {"--period"});

	ShotRequest request{.action = action,
	                    .durationUs = arguments.lengthIn("--duration", 1us),
	                    .count = arguments.number("--count").value_or(1),
	                    .periodUs = repeats ? 0 : arguments.durationIn("--period", 1us),
	                    .period = arguments.duration("--period").value_or(0ns),
	                    .delayUs = arguments.durationIn("--delay", 1us),
	                    .at = arguments.duration("--at"),
	                    .in = arguments.duration("--in")};
	if ((repeats || (action == "strobe" && request.count > 1)) && !arguments.has("--period"))
		failWith(Status::Usage, "{} needs --period, the time from one shot's start to the next",
		         repeats ? "repeat" : "a burst");
	return request;
}

uint32_t sendShotRequest(const RemoteLed &led, const ShotRequest &request)
{
	if (request.action == "arm")
		return led.arm(request.delayUs, request.durationUs, request.count);
	if (request.action == "follow")
		return led.follow(request.delayUs, request.durationUs);

	const Time now = std::chrono::steady_clock::now();
	const Time start =
	    request.at ? Time(*request.at) : now + request.in.value_or(defaultStartDelay);
	if (request.action == "repeat")
		return led.repeat(start, request.durationUs, request.period);
	if (!request.at && !request.in && request.count == 1)
		return led.strobe(request.durationUs);
	return led.strobeAt(start, request.durationUs, request.count, request.periodUs);
}

/// Waits for the next signals of one request.
class Listener
{
public:
	Listener(Service &service, const RemoteLed &led, uint32_t id)
	    : service_(service), led_(led), id_(id)
	{
	}

	/// Returns nothing if the daemon stays silent after an interrupt.
	template <typename Signal>
	std::optional<Signal> next()
	{
		while (const auto event = service_.nextEvent(daemonGrace)) {
			const auto *signal = std::get_if<Signal>(&event->what);
			if (signal && event->path == led_.path() && signal->id == id_)
				return *signal;
		}
		return std::nullopt;
	}

private:
	Service &service_;
	const RemoteLed &led_;
	uint32_t id_;
};

/// Returns the number of shots that were stopped or missed.
uint32_t printShots(Listener &listener, const std::string &name, uint32_t count, bool json)
{
	uint32_t done = 0;
	for (uint32_t reported = 0; reported < count; reported++) {
		const auto shot = listener.next<Shot>();
		if (!shot)
			break;
		printShot(name, *shot, json);
		done += shot->outcome == "done" ? 1U : 0U;
	}
	return count - done;
}

void printEndlessShots(Listener &listener, const std::string &name, bool json)
{
	ShotBatch last;
	while (last.end.empty()) {
		const auto batch = listener.next<ShotBatch>();
		if (!batch)
			break;
		last = *batch;
		for (const Shot &shot : last.shots)
			printShot(name, shot, json);
	}

	const uint64_t count = last.first + last.shots.size();
	if (json)
		printJson(Json::object({{"event", "ended"},
		                        {"name", name},
		                        {"id", last.id},
		                        {"shots", count},
		                        {"missed", last.missed},
		                        {"end_reason", last.end}}));
	else
		printLine(fmt::format("{}: {} shots, {} missed", name, count, last.missed));
	if (!deferredSignal())
		failWith(Status::Fault, "the shots were ended by: {}", last.end);
}

void fireShots(Service &service, const ShotRequest &request, const Arguments &arguments)
{
	const RemoteLed led(service, arguments.text("NAME"));
	led.requireFlash();

	// Subscribe before the request, because a short shot may end before the reply arrives.
	service.listen();
	const bool waits = !arguments.has("--no-wait");
	OwnLight light(led, Light::Shots, !waits);
	uint32_t id = 0;
	try {
		id = sendShotRequest(led, request);
	} catch (const Failure &) {
		// An interrupt makes the daemon reject a request that has not begun yet.
		if (!deferredSignal())
			throw;
		light.finish();
		if (request.endless())
			return;
		failWith(Status::Fault, "the shots were stopped before they began");
	}

	if (arguments.json())
		printJson(Json::object({{"event", "accepted"}, {"name", led.name()}, {"id", id}}));
	else
		printLine(fmt::format("{}: request {} accepted", led.name(), id));

	Listener listener(service, led, id);
	uint32_t lost = 0;
	if (request.endless())
		printEndlessShots(listener, led.name(), arguments.json());
	else if (waits)
		lost = printShots(listener, led.name(), request.count, arguments.json());
	light.finish();
	if (lost > 0)
		failWith(Status::Fault, "{} of {} shots were stopped or missed", lost, request.count);
}

/// Ends the request with this \a id, or any request if \a id is 0.
void endShots(Service &service, uint32_t id, const Arguments &arguments)
{
	const std::string name = arguments.text("NAME");
	const bool ended = RemoteLed::turnOffAtOnce(service, name, Light::Shots, id);
	const RemoteLed led(service, name);
	led.requireFlash();
	if (!ended && id != 0)
		led.cancel(id);
	else if (!ended)
		led.stop();

	if (arguments.json() && id != 0)
		printJson(Json::object({{"event", "cancelled"}, {"name", name}, {"id", id}}));
	else if (arguments.json())
		printJson(Json::object({{"event", "stopped"}, {"name", name}}));
}

Status runFlash(const Arguments &arguments)
{
	const std::string given =
	    arguments.choice("ACTION", {"strobe", "arm", "follow", "repeat", "stop", "cancel"});
	const ShotRequest request = readShotRequest(arguments, given.empty() ? "strobe" : given);
	const uint32_t id = arguments.number("ID").value_or(0);
	if (given == "cancel" && id == 0)
		failWith(Status::Usage,
		         "cancel needs the ID that was printed when the request was accepted");

	Service service(arguments.bus());
	if (given == "stop" || given == "cancel")
		endShots(service, id, arguments);
	else
		fireShots(service, request, arguments);
	return Status::Success;
}

} // namespace

Verb flashVerb()
{
	return {
	    "flash",
	    "Fire, schedule, arm or stop a flash, and report each shot",
	    {ledOperand,
	     {"ACTION", nullptr,
	      "strobe (the default), arm (fire on the trigger line), follow (the same until Ctrl-C), repeat (each --period until Ctrl-C), stop (any request), or cancel (only the request ID)"},
	     {"ID", nullptr, "With cancel: the request, as it was printed when accepted"},
	     {"--duration", "TIME", "Of each shot; by default, the board's limit"},
	     {"--in", "TIME", "Start after this time"},
	     {"--at", "TIME", "Start at this time of CLOCK_MONOTONIC"},
	     {"--count", "N", "The number of shots"},
	     {"--period", "TIME", "From the start of one shot to the next"},
	     {"--delay", "TIME", "With arm or follow: from the edge to the shot"},
	     {"--no-wait", nullptr, "Return once the request is accepted"}},
	    runFlash};
}

} // namespace ledpulse::client
