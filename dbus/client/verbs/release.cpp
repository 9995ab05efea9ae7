// SPDX-License-Identifier: MIT
#include "dbus/client/printers.h"
#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

Status runRelease(const Arguments &arguments)
{
	Service service(arguments.bus());
	const RemoteLed led(service, arguments.text("NAME"));
	led.release(arguments.text("CLAIM"));
	printClaims(led.name(), led.claims(), arguments.json());
	return Status::Success;
}

} // namespace

Verb releaseVerb()
{
	return {"release",
	        "End a claim",
	        {ledOperand, {"CLAIM", nullptr, "The claim's name", Parameter::Count::Required}},
	        runRelease};
}

} // namespace ledpulse::client
