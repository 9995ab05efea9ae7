#include <utility>

#include "dbus/client/service.h"

namespace ledpulse::client {

namespace {

/// From the call to the first shot of a burst that has no start of its own.
constexpr Duration burstLead = 100ms;

struct ShotRequest {
	bool armed = false;
	uint32_t durationUs = 0;
	uint32_t count = 1;
	uint32_t periodUs = 0;
	uint32_t delayUs = 0;
	std::optional<Duration> at;
	std::optional<Duration> in;
};

ShotRequest readShotRequest(const Arguments &arguments, const std::string &action)
{
	Names unfit{"--delay"};
	if (action == "arm")
		unfit = {"--at", "--in", "--period"};
	else if (action == "stop")
		unfit = {"--at", "--in", "--period", "--delay", "--duration", "--count", "--no-wait"};
	for (const std::string &option : unfit) {
		if (arguments.has(option))
			failWith(Status::Usage, "{} does not go with {}", option, action);
	}
	arguments.exclude("--at", {"--in"});
	arguments.requireFor("--count", {"--period"});

	const ShotRequest request{.armed = action == "arm",
	                          .durationUs = arguments.lengthIn("--duration", 1us),
	                          .count = arguments.number("--count").value_or(1),
	                          .periodUs = arguments.durationIn("--period", 1us),
	                          .delayUs = arguments.durationIn("--delay", 1us),
	                          .at = arguments.duration("--at"),
	                          .in = arguments.duration("--in")};
	if (!request.armed && request.count > 1 && !arguments.has("--period"))
		failWith(Status::Usage,
		         "a burst needs --period, the time from one shot's start to the next");
	return request;
}

uint32_t sendShotRequest(const RemoteLed &led, const ShotRequest &request)
{
	if (request.armed)
		return led.arm(request.delayUs, request.durationUs, request.count);
	if (!request.at && !request.in && request.count == 1)
		return led.strobe(request.durationUs);

	const Time now = std::chrono::steady_clock::now();
	return led.strobeAt(request.at ? Time(*request.at) : now + request.in.value_or(burstLead),
	                    request.durationUs, request.count, request.periodUs);
}

/// Ctrl-C stops the shots that are left, and a second one the waiting.
void reportShots(Service &service, const RemoteLed &led, uint32_t id, uint32_t count, bool json)
{
	uint32_t done = 0;
	bool stopped = false;
	for (uint32_t reported = 0; reported < count;) {
		const auto event = service.nextEvent();
		if (!event) {
			if (std::exchange(stopped, true))
				break;
			led.stop();
		} else if (const auto *shot = std::get_if<Shot>(&event->what);
		           shot && event->path == led.path() && shot->id == id) {
			printShot(led.name(), *shot, json);
			reported++;
			done += shot->outcome == "done" ? 1U : 0U;
		}
	}
	if (done < count)
		failWith(Status::Fault, "{} of {} shots were stopped or missed", count - done, count);
}

Status runFlash(const Arguments &arguments)
{
	const std::string given = arguments.choice("ACTION", {"strobe", "arm", "stop"});
	const ShotRequest request = readShotRequest(arguments, given.empty() ? "strobe" : given);

	Service service(arguments.bus());
	const RemoteLed led(service, arguments.text("NAME"));
	led.requireFlash();

	if (given == "stop") {
		led.stop();
		if (arguments.json())
			printJson(Json::object({{"event", "stopped"}, {"name", led.name()}}));
		return Status::Success;
	}

	// First, since a short shot may be over before the reply has come.
	service.listen();
	const uint32_t id = sendShotRequest(led, request);
	if (arguments.json())
		printJson(Json::object({{"event", "accepted"}, {"name", led.name()}, {"id", id}}));
	else
		printLine(fmt::format("{}: request {} accepted", led.name(), id));

	if (!arguments.has("--no-wait"))
		reportShots(service, led, id, request.count, arguments.json());
	return Status::Success;
}

} // namespace

Verb flashVerb()
{
	return {"flash",
	        "Fire, schedule, arm or stop a flash, and report each shot",
	        {ledOperand,
	         {"ACTION", nullptr, "strobe (the default), arm (fire on the trigger line), or stop"},
	         {"--duration", "TIME", "Of each shot; by default, the board's limit"},
	         {"--in", "TIME", "Start after this time"},
	         {"--at", "TIME", "Start at this time of CLOCK_MONOTONIC"},
	         {"--count", "N", "The number of shots"},
	         {"--period", "TIME", "From one shot of a burst to the next"},
	         {"--delay", "TIME", "With arm: from the edge to the shot"},
	         {"--no-wait", nullptr, "Return once the request is accepted"}},
	        runFlash};
}

} // namespace ledpulse::client
