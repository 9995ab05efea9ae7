// SPDX-License-Identifier: MIT
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

Status runInfo(const Arguments &arguments)
{
	Service service(arguments.bus());
	const Properties properties = arguments.has("NAME")
	                                  ? RemoteLed(service, arguments.text("NAME")).properties()
	                                  : service.manager();
	if (arguments.json()) {
		printJson(Json::object(properties.members()));
		return Status::Success;
	}

	for (const auto &[name, value] : properties.values)
		printLine(fmt::format("{:<21}{}", keyOf(name), show(value)));
	return Status::Success;
}

} // namespace

Verb infoVerb()
{
	return {"info",
	        "Show all properties of an LED, or of the daemon",
	        {{"NAME", nullptr, "The LED; without one, the daemon"}},
	        runInfo};
}

} // namespace ledpulse::client
