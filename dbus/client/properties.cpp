// SPDX-License-Identifier: MIT
#include "dbus/client/properties.h"

#include <fmt/format.h>

namespace ledpulse::client {

namespace {

struct ToJson {
	Json operator()(const auto &value) const { return value; }
	Json operator()(const Counters &counters) const
	{
		return Json::object({counters.begin(), counters.end()});
	}

	Json operator()(const Claims &claims) const
	{
		std::vector<Json> objects;
		for (const Claim &claim : claims)
			objects.push_back(Json::object({{"name", claim.name}, {"priority", claim.priority}}));
		return objects;
	}
};

struct ToText {
	std::string operator()(bool value) const { return value ? "yes" : "no"; }
	std::string operator()(int64_t value) const { return std::to_string(value); }
	std::string operator()(const std::string &value) const { return value.empty() ? "-" : value; }
	std::string operator()(const Names &names) const { return (*this)(join(names)); }

	std::string operator()(const std::vector<uint32_t> &numbers) const
	{
		return fmt::format("{}", fmt::join(numbers, " "));
	}

	std::string operator()(const Counters &counters) const
	{
		Names items;
		for (const auto &[name, count] : counters)
			items.push_back(fmt::format("{} {}", name, count));
		return join(items);
	}

	std::string operator()(const Claims &claims) const
	{
		Names items;
		for (const Claim &claim : claims)
			items.push_back(fmt::format("{} ({})", claim.name, claim.priority));
		return (*this)(items);
	}
};

} // namespace

Json::Members Properties::members() const
{
	Json::Members result;
	for (const auto &[name, value] : values)
		result.emplace_back(keyOf(name), toJson(value));
	return result;
}

std::string keyOf(std::string_view property)
{
	std::string key;
	for (const char letter : property) {
		if (letter >= 'A' && letter <= 'Z' && !key.empty())
			key += '_';
		key += letter;
	}
	return lowerCase(key);
}

Json toJson(const Properties::Value &value)
{
	return std::visit(ToJson(), value);
}

std::string show(const Properties::Value &value)
{
	return std::visit(ToText(), value);
}

} // namespace ledpulse::client
