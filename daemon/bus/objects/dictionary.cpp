// SPDX-License-Identifier: MIT
#include "daemon/bus/objects/dictionary.h"

#include <fmt/format.h>

#include "daemon/bus/objects/reply.h"

namespace ledpulse::daemon {

namespace {

/// Formats \a value as it would be written to sysfs, if it is one of Integers or an array of one.
template <typename... Integers>
std::optional<std::string> integersAsText(const sdbus::Variant &value)
{
	std::optional<std::string> text;
	const auto attempt = [&]<typename Integer>(Integer /*type*/) {
		if (value.containsValueOfType<Integer>())
			text = std::to_string(value.get<Integer>());
		else if (value.containsValueOfType<std::vector<Integer>>())
			text = fmt::format("{}", fmt::join(value.get<std::vector<Integer>>(), " "));
	};
	(attempt(Integers{}), ...);
	return text;
}

std::optional<std::string> asText(const sdbus::Variant &value)
{
	if (value.containsValueOfType<std::string>())
		return value.get<std::string>();
	if (value.containsValueOfType<bool>())
		return value.get<bool>() ? "1" : "0";
	return integersAsText<uint8_t, int16_t, uint16_t, int32_t, uint32_t, int64_t, uint64_t>(value);
}

[[noreturn]] void rejectType(const std::string &subject, const Dictionary::value_type &entry,
                             std::string_view wanted)
{
	throw toBusError(
	    {led::RequestError::Reason::InvalidArgs,
	     fmt::format("{}: parameter {} has type {}; give {}", subject, quote(entry.first),
	                 quote(entry.second.peekValueType()), wanted)});
}

} // namespace

board::TriggerParameters triggerParametersOf(const Dictionary &values, const std::string &subject)
{
	board::TriggerParameters texts;
	for (const auto &entry : values) {
		const auto text = asText(entry.second);
		if (!text)
			rejectType(subject, entry, "an integer, a boolean, a string or an array of integers");
		texts[entry.first] = *text;
	}
	return texts;
}

board::TriggerParameters claimStateOf(const Dictionary &values, const std::string &subject)
{
	for (const auto &entry : values) {
		const std::string &key = entry.first;
		const std::string type = entry.second.peekValueType();
		const bool integer = type.size() == 1 && type.find_first_of("ynqiuxt") == 0;
		if ((key == "brightness" || key == "timeout_ms") && !integer)
			rejectType(subject, entry, "an integer");
		if (key == "trigger" && type != "s")
			rejectType(subject, entry, "a string");
		if (key == "hold" && type != "b")
			rejectType(subject, entry, "a boolean");
	}
	return triggerParametersOf(values, subject);
}

} // namespace ledpulse::daemon
