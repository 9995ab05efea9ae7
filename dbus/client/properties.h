// SPDX-License-Identifier: MIT
#pragma once

#include <map>
#include <variant>

#include "base/error.h"
#include "dbus/client/output.h"

namespace ledpulse::client {

using Counters = std::map<std::string, uint64_t>;

struct Claim {
	std::string name;
	int priority = 0;
};

/// The claim that the LED shows comes first.
using Claims = std::vector<Claim>;

/// An object's properties, from all of its interfaces, by their names on the bus.
struct Properties {
	/// Every integer is held as an int64_t.
	using Value =
	    std::variant<bool, int64_t, std::string, Names, std::vector<uint32_t>, Counters, Claims>;

	/// Throws if the daemon has no such property.
	template <typename Type>
	const Type &get(const std::string &name) const
	{
		const auto entry = values.find(name);
		if (entry == values.end() || !std::holds_alternative<Type>(entry->second))
			fail("the daemon lacks the property {}; use the ledpulsectl that came with it", name);
		return std::get<Type>(entry->second);
	}

	const std::string &text(const std::string &name) const { return get<std::string>(name); }
	unsigned number(const std::string &name) const
	{
		return static_cast<unsigned>(get<int64_t>(name));
	}

	Json::Members members() const;

	std::map<std::string, Value> values;
};

/// Converts a property's name to its JSON key, such as "MaxBrightness" to "max_brightness".
std::string keyOf(std::string_view property);
Json toJson(const Properties::Value &value);
std::string show(const Properties::Value &value);

} // namespace ledpulse::client
