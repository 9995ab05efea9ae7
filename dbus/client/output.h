// SPDX-License-Identifier: MIT

// The client's output. Names come from files and from the bus and may hold any bytes, so all text
// goes through printable() before it reaches a terminal.

#pragma once

#include <concepts>

#include "base/printable.h"
#include "base/text.h"

namespace ledpulse::client {

/// A JSON value, held as its text.
class Json
{
public:
	using Members = std::vector<std::pair<std::string, Json>>;

	Json() = default;
	Json(bool value) : text_(value ? "true" : "false") {}
	Json(double value);
	Json(const std::string &value);
	Json(const char *value) : Json(std::string(value)) {}
	/// Times and durations are written in nanoseconds.
	Json(Duration value) : Json(value.count()) {}
	Json(Time value) : Json(value.time_since_epoch()) {}

	template <std::integral Integer>
	Json(Integer value) : text_(std::to_string(value))
	{
	}

	template <typename Value>
	Json(const std::optional<Value> &value) : Json(value ? Json(*value) : Json())
	{
	}

	template <typename Value>
	Json(const std::vector<Value> &values)
	{
		Names items;
		for (const Value &value : values)
			items.push_back(Json(value).text_);
		text_ = '[' + join(items, ",") + ']';
	}

	static Json object(const Members &members);

	const std::string &text() const { return text_; }

private:
	std::string text_ = "null";
};

// These functions buffer nothing, so that a pipe gets each line at once. They throw if a write
// fails.

void printLine(std::string_view line);
void printJson(const Json &value);
/// Pads each column to the width of its widest cell.
void printTable(const std::vector<Names> &rows);

/// Prints a message for the user on the standard error.
void printNote(std::string_view lines);

} // namespace ledpulse::client
