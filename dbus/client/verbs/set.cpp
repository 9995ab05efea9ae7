// SPDX-License-Identifier: MIT
#include <functional>
#include <utility>

#include "dbus/client/remote_led.h"

namespace ledpulse::client {

namespace {

/// Sets the level that \a next computes from TargetBrightness. If another client changes the target
/// in between, the loop retries from the new target, so that no step is lost.
unsigned setRelative(const RemoteLed &led, const std::function<unsigned(unsigned)> &next,
                     uint32_t fadeMs)
{
	for (unsigned from = led.properties().number("TargetBrightness");;) {
		const unsigned level = next(from);
		const unsigned found = led.compareAndSet(from, level, fadeMs);
		if (std::exchange(from, found) == found)
			return level;
	}
}

Status runSet(const Arguments &arguments)
{
	const std::string word = lowerCase(arguments.text("VALUE"));
	const bool switches = word == "on" || word == "off" || word == "toggle";
	const bool off = word == "off" || word == "0";
	const Amount amount = switches ? Amount{} : parseAmount(arguments.text("VALUE"));
	const uint32_t fadeMs = arguments.durationIn("--fade", 1ms);

	Service service(arguments.bus());
	const std::string name = arguments.text("NAME");
	const bool ended =
	    off && !arguments.has("--fade") && RemoteLed::turnOffAtOnce(service, name, Light::Any);
	const RemoteLed led(service, name);
	const Levels &levels = led.levels();
	// Only a flash LED without a torch has no level above 0, so let requireTorch() give the error.
	if (levels.size() == 1 && !off)
		led.requireTorch();
	const auto next = [&](unsigned from) {
		if (!switches)
			return levelFor(amount, levels, from);
		const bool on = word == "on" || (word == "toggle" && from == 0);
		return on ? led.properties().number("LastLitBrightness") : 0;
	};

	unsigned level = next(0);
	if (amount.direction != 0 || word == "toggle")
		level = setRelative(led, next, fadeMs);
	else if (arguments.has("--fade"))
		led.fade(level, fadeMs);
	else if (!ended)
		led.setBrightness(level);

	if (arguments.json())
		printJson(Json::object(levelMembers(led.name(), levels, level)));
	else
		printLine(fmt::format("{}: level {}/{}, {}{}", led.name(), level, levels.size() - 1,
		                      showPercent(levels, level),
		                      currentKnown(levels) ? ", " + showMilliamps(levels, level) : ""));
	led.noteIfHidden();
	return Status::Success;
}

} // namespace

Verb setVerb()
{
	return {"set",
	        "Set or step an LED's level",
	        {ledOperand,
	         {"VALUE", nullptr, "7, 50%, 12mA, on, off, toggle, or a step such as +1 or 10%-",
	          Parameter::Count::Required},
	         {"--fade", "TIME", "Get there evenly in this time, such as 500ms; does not wait"}},
	        runSet};
}

} // namespace ledpulse::client
