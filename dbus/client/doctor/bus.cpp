// SPDX-License-Identifier: MIT
#include <limits>

#include "dbus/client/doctor/checks.h"
#include "dbus/client/remote_led.h"
#include "dbus/names.h"

namespace ledpulse::client {

namespace {

std::optional<std::string> installedPolicy()
{
	for (const char *directory : {"/etc", "/usr/share"}) {
		std::string path = fmt::format("{}/dbus-1/system.d/io.ledpulse1.conf", directory);
		if (access(path.c_str(), F_OK) == 0)
			return path;
	}
	return std::nullopt;
}

Finding checkOwnership(Service &service, const std::string &bus)
{
	if (service.mayOwnName())
		return {"bus", "policy", Verdict::Ok,
		        fmt::format("uid {} may own {}", geteuid(), dbus::serviceName)};

	// An ordinary user may not own the name even with the policy, so the denial proves nothing.
	if (const auto path = installedPolicy(); path && bus == "system" && geteuid() != 0)
		return {"bus", "policy", Verdict::Skipped,
		        *path + " is installed, but only root can try it", "run doctor as root"};
	return {"bus", "policy", Verdict::Failed,
	        fmt::format("uid {} may not own {}", geteuid(), dbus::serviceName),
	        "install io.ledpulse1.conf in /usr/share/dbus-1/system.d, and reload dbus"};
}

/// Requests a level that is out of range, which changes nothing. The error shows whether the bus
/// policy denied the call, or the daemon received and rejected it.
Finding checkAccess(Service &service, const Properties &led)
{
	try {
		RemoteLed(service, led.text("Name")).setBrightness(std::numeric_limits<uint32_t>::max());
	} catch (const Failure &failure) {
		if (failure.status == Status::Forbidden)
			return findingOf("bus", "policy", Verdict::Warning, failure.what(), "");
		if (failure.status != Status::Usage)
			throw;
	}
	return {"bus", "policy", Verdict::Ok, fmt::format("uid {} may change the LEDs", geteuid())};
}

} // namespace

std::optional<DaemonState> checkBus(const std::string &bus, Findings &findings)
{
	try {
		Service service(bus);
		if (!service.running()) {
			findings.push_back({"bus", "daemon", Verdict::Ok, "not running"});
			findings.push_back(checkOwnership(service, bus));
			return std::nullopt;
		}

		DaemonState daemon{service.manager(), service.leds()};
		Finding running{"bus", "daemon", Verdict::Ok,
		                fmt::format("version {} serves {}", daemon.manager.text("Version"),
		                            daemon.manager.text("Board"))};
		if (daemon.manager.get<bool>("Simulated")) {
			running.verdict = Verdict::Warning;
			running.detail += ", on simulated chips";
			running.fix = "start it without --simulate to drive the lines";
		}
		findings.push_back(running);
		if (!daemon.leds.empty())
			findings.push_back(checkAccess(service, daemon.leds.front()));
		return daemon;
	} catch (const Failure &failure) {
		findings.push_back(findingOf("bus",
		                             failure.status == Status::Forbidden ? "policy" : "daemon",
		                             Verdict::Failed, failure.what(), "check --bus"));
		return std::nullopt;
	}
}

} // namespace ledpulse::client
