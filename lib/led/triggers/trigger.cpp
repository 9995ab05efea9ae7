// SPDX-License-Identifier: MIT
#include "led/triggers/trigger.h"

#include <algorithm>
#include <limits>

#include "base/error.h"

namespace ledpulse::led {

namespace {

class DefaultOn final : public Animation
{
public:
	explicit DefaultOn(unsigned level) : level_(level) {}
	Frame at(Time /*now*/, unsigned /*top*/) override { return {level_, never}; }

private:
	unsigned level_;
};

std::unique_ptr<Animation> makeNone(const TriggerRequest &request)
{
	request.parameters.allowOnly({});
	return nullptr;
}

std::unique_ptr<Animation> makeDefaultOn(const TriggerRequest &request)
{
	request.parameters.allowOnly({});
	return std::make_unique<DefaultOn>(request.maxLevel);
}

struct TriggerKind {
	const char *name;
	std::unique_ptr<Animation> (*make)(const TriggerRequest &);
};

constexpr std::array triggerKinds{
    TriggerKind{"none", makeNone},           TriggerKind{"default-on", makeDefaultOn},
    TriggerKind{"timer", makeTimer},         TriggerKind{"oneshot", makeOneshot},
    TriggerKind{"transient", makeTransient}, TriggerKind{"heartbeat", makeHeartbeat},
    TriggerKind{"pattern", makePattern},
};

} // namespace

void Parameters::allowOnly(const Names &known) const
{
	for (const auto &[name, value] : values_) {
		if (std::ranges::find(known, name) == known.end())
			throwInvalid("unknown parameter {}; {}", quote(name), suggest(name, known));
	}
}

std::optional<std::string> Parameters::text(const std::string &name) const
{
	const auto value = values_.find(name);
	return value == values_.end() ? std::nullopt : std::optional(value->second);
}

std::optional<int64_t> Parameters::integer(const std::string &name, int64_t min, int64_t max) const
{
	const auto value = text(name);
	if (!value)
		return std::nullopt;

	const auto number = parseNumber<int64_t>(*value);
	if (!number || *number < min || *number > max)
		throwInvalid("{} is {}, but must be a whole number from {} to {}", name, quote(*value), min,
		             max);
	return number;
}

Duration Parameters::milliseconds(const std::string &name, Duration fallback) const
{
	const auto value = integer(name, 0, std::numeric_limits<uint32_t>::max());
	return value ? std::chrono::milliseconds(*value) : fallback;
}

bool Parameters::flag(const std::string &name, bool fallback) const
{
	return integer(name, 0, 1).value_or(fallback) != 0;
}

const Names &triggerNames()
{
	static const Names names = [] {
		Names all;
		std::ranges::transform(triggerKinds, std::back_inserter(all), &TriggerKind::name);
		return all;
	}();
	return names;
}

std::unique_ptr<Animation> makeTrigger(const std::string &name, const TriggerRequest &request)
{
	for (const TriggerKind &kind : triggerKinds) {
		if (name != kind.name)
			continue;
		try {
			return kind.make(request);
		} catch (const std::invalid_argument &error) {
			throwInvalid("trigger {}: {}", name, error.what());
		}
	}
	throwInvalid("unknown trigger {}; {}", quote(name), suggest(name, triggerNames()));
}

void checkDefaultTriggers(const board::Board &board)
{
	for (const board::Led &led : board.leds) {
		try {
			makeTrigger(
			    led.defaultTrigger,
			    {Parameters(led.defaultTriggerParameters), {}, led.scale.maxLevel(), nullptr});
		} catch (const std::invalid_argument &error) {
			fail("{}: {}", led.defaultTriggerPlace, error.what());
		}
	}
}

} // namespace ledpulse::led
