// SPDX-License-Identifier: MIT
#include "led/claim.h"

#include <sstream>

#include "led/triggers/trigger.h"
#include "json/fields.h"

namespace ledpulse::led {

namespace {

const Names ownKeys{"brightness", "intensity", "trigger", "timeout_ms", "hold"};

void checkNameAndPriority(const board::Led &led, const std::string &name, int priority)
{
	if (led.isFlash())
		throwInvalid("a flash LED takes no claims; use its Torch and Flash");
	if (name.empty() || name.size() > json::maxNameLength || !json::isPrintable(name))
		throwInvalid("its name must be printable, and 1 to {} bytes long", json::maxNameLength);
	if (priority < 1 || priority > Claim::highestPriority)
		throwInvalid("priority {} is outside the limits of 1 to {}", priority,
		             Claim::highestPriority);
}

Intensity parseIntensity(const board::Led &led, const std::optional<std::string> &text)
{
	if (!text)
		return Intensity(led.colors.size(), fullIntensity); // NOLINT(*-braced-init-list): a count

	Intensity intensity;
	std::istringstream words(*text);
	for (std::string word; words >> word;) {
		const auto value = parseNumber<uint32_t>(word);
		if (!value)
			throwInvalid("intensity has {} in it; give whole numbers", quote(word));
		intensity.push_back(*value);
	}
	checkIntensity(led, intensity);
	return intensity;
}

} // namespace

void checkIntensity(const board::Led &led, const Intensity &intensity)
{
	if (!led.isMulticolor())
		throwInvalid("intensity is only for a multicolour LED");
	if (intensity.size() != led.colors.size())
		throwInvalid("intensity has {} values; give one for each of {}", intensity.size(),
		             join(led.colors));
	for (const uint32_t value : intensity) {
		if (value > fullIntensity)
			throwInvalid("intensity {} is above the maximum of {}", value, fullIntensity);
	}
}

Claim makeClaim(const board::Led &led, const std::string &name, int priority,
                board::TriggerParameters state, Time start)
{
	checkNameAndPriority(led, name, priority);

	const Parameters keys(state);
	const unsigned maxLevel = led.scale.maxLevel();
	const std::string trigger = keys.text("trigger").value_or("none");
	auto brightness = keys.integer("brightness", 0, maxLevel);
	if (!brightness && trigger == "none" && state.contains("intensity"))
		brightness = maxLevel;
	const Duration timeout = keys.milliseconds("timeout_ms", {});
	if (trigger == "none")
		keys.allowOnly(ownKeys);
	if (!brightness && !state.contains("trigger"))
		throwInvalid(R"(it does not say what to show; give "brightness" or "trigger")");

	const auto level = static_cast<unsigned>(brightness.value_or(0));
	Claim claim{.name = name,
	            .priority = priority,
	            .appearance = {level, level},
	            .intensity = parseIntensity(led, keys.text("intensity")),
	            .top = brightness ? level : maxLevel,
	            .until = timeout > 0ns ? start + timeout : never,
	            .held = keys.flag("hold", false)};

	for (const std::string &key : ownKeys)
		state.erase(key);
	// A pattern has levels of its own. Any other trigger goes no higher than the claim says.
	const unsigned highest = trigger == "pattern" ? maxLevel : claim.top;
	claim.trigger = makeTrigger(trigger, {Parameters(state), start, highest, nullptr});
	// As for the base level, brightness 0 means off whatever the trigger.
	if (claim.top == 0)
		claim.trigger.reset();
	return claim;
}

} // namespace ledpulse::led
