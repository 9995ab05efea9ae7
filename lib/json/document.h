// SPDX-License-Identifier: MIT

// Parses JSON with comments into a tree in which every value has its place in the file.
// nlohmann_json does the parsing, but its own tree would lose the places, and would silently keep
// only the last of two equal keys.

#pragma once

#include <filesystem>
#include <memory>
#include <vector>

#include "base/error.h"
#include "json/encoding.h"

namespace ledpulse::json {

inline constexpr size_t maxFileSize = size_t{4} << 20;
inline constexpr size_t maxNesting = 16;
inline constexpr size_t maxValues = 250'000;

struct Node {
	enum class Type : uint8_t { Null, Boolean, Number, String, Array, Object };

	Type type = Type::Null;
	/// The value of a number, and 0 or 1 for a boolean.
	double number = 0;
	/// The value of a string, and the spelling of a number.
	std::string text;
	std::vector<Node> children;

	/// The key, if this node is a member of an object.
	std::string key;
	/// The path from the root, such as "leds[2].lines.en".
	std::string path;
	std::shared_ptr<const std::string> file;
	Position position;

	const Node *find(std::string_view name) const;

	/// Returns text such as "board.json:12:7: leds[2].lines.en".
	std::string place() const;

	template <typename... Args>
	[[noreturn]] void fail(fmt::format_string<Args...> format, Args &&...args) const
	{
		ledpulse::fail("{}: {}", place(), fmt::format(format, std::forward<Args>(args)...));
	}
};

Node parseDocument(std::string_view bytes, const std::string &file);

/// The bytes of a JSON file. Throws if it cannot be read or is too large.
std::string readDocument(const std::filesystem::path &path);

} // namespace ledpulse::json
