// SPDX-License-Identifier: MIT
#include "board/plain_pwm_reader.h"

#include <algorithm>

#include "chips/duty_levels.h"

namespace ledpulse::board {

namespace {

constexpr unsigned highestLevel = 65535;
/// Both delays must fit into the time that the daemon has for stopping.
constexpr json::Bounds delayMilliseconds{0, 1500};

chips::DutyLevels readCurve(const json::Fields &fields, Duration period)
{
	fields.forbid({"num_interpolated_steps"}, R"(an LED with "brightness_levels")");
	const unsigned top = fields.integer("max_brightness", {1, highestLevel}, 255);
	const json::Node *curve = fields.find("curve");
	if (curve && asChoice(*curve, {"linear", "cie1931"}) == 1)
		return chips::cie1931Levels(top, period);
	return chips::linearLevels(top);
}

chips::DutyLevels readTable(const json::Fields &fields, const json::Node &node)
{
	fields.forbid({"max_brightness", "curve"}, R"(an LED with no "brightness_levels")");

	chips::DutyLevels table;
	for (const json::Node &entry : asArray(node, 2, highestLevel + 1))
		table.push_back(asInteger(entry, {0, 4294967295}));
	if (std::ranges::max(table) == 0)
		node.fail("all levels are 0; the largest stands for a duty cycle of 100 %");

	const unsigned steps = fields.integer("num_interpolated_steps", {0, highestLevel}, 0);
	if (const uint64_t top = uint64_t{steps} * (table.size() - 1); top > highestLevel)
		fields.find("num_interpolated_steps")
		    ->fail("this makes {} levels, and the limit is {}; lower it", top, highestLevel);
	return chips::interpolate(table, steps);
}

} // namespace

Names plainPwmKeys()
{
	return {"max_brightness",       "curve",
	        "brightness_levels",    "num_interpolated_steps",
	        "post_pwm_on_delay_ms", "pwm_off_delay_ms"};
}

void readPlainPwm(const json::Fields &fields, chips::Circuit &circuit, Names &warnings)
{
	if (!circuit.usesPlainPwm())
		return fields.forbid(plainPwmKeys(), R"(the chip "pwm", or "gpio" with "dimming": "pwm")");

	chips::PlainPwm &plain = circuit.plain;
	const json::Node *table = fields.find("brightness_levels");
	plain.levels = table ? readTable(fields, *table) : readCurve(fields, circuit.period);
	if (table && !plain.hasEnable && plain.levels.back() < plain.levels.front())
		warnings.push_back(fmt::format(
		    "{}: the table falls, as for an inverted input, so the low of brightness 0 may light "
		    R"(the LED in full; give it an "enable" line, or "active_low" and a table that rises)",
		    table->place()));

	const auto delay = [&](const char *key) {
		const Duration length = fields.duration(key, 1ms, delayMilliseconds, {});
		if (length > 0ns && !plain.hasEnable)
			warnings.push_back(fmt::format(R"({}: ignored, since there is no "enable" line)",
			                               fields.find(key)->place()));
		return plain.hasEnable ? length : 0ns;
	};
	plain.enableDelay = delay("post_pwm_on_delay_ms");
	plain.disableDelay = delay("pwm_off_delay_ms");
}

} // namespace ledpulse::board
