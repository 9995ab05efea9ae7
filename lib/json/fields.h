// SPDX-License-Identifier: MIT

// Reads typed and bounded values from a document. No value is clamped or guessed: one that does not
// fit throws an error that names its place.

#pragma once

#include <optional>

#include "base/text.h"
#include "json/document.h"

namespace ledpulse::json {

inline constexpr size_t maxNameLength = 255;

struct Bounds {
	double min;
	double max;
};

bool asBoolean(const Node &node);
double asNumber(const Node &node, Bounds bounds);
/// Any spelling of a whole number will do: 400000, 400000.0 or 4e5.
unsigned asInteger(const Node &node, Bounds bounds);
/// A name is printable, has 1 to maxNameLength bytes, and has no space at either end.
std::string asName(const Node &node);
/// The index of the string among \a choices, whatever its case.
size_t asChoice(const Node &node, const Names &choices);
const std::vector<Node> &asArray(const Node &node, size_t min, size_t max);
const std::vector<Node> &asObject(const Node &node);

/// Rejects a document whose "version" is newer than \a supported. Call this before any other check,
/// because a newer file may have keys that this release does not know.
void checkVersion(const Node &root, unsigned supported);

/// The members of an object.
class Fields
{
public:
	/// Throws at the first key that is not among \a known.
	Fields(const Node &object, const Names &known);

	const Node *find(std::string_view key) const { return object_.find(key); }
	/// Throws if \a key is missing. \a hint tells the user what to add.
	const Node &require(std::string_view key, std::string_view hint) const;
	/// Throws if one of \a keys is there, saying that it is only for \a purpose.
	void forbid(const Names &keys, std::string_view purpose) const;

	bool boolean(std::string_view key, bool fallback) const;
	double number(std::string_view key, Bounds bounds, double fallback) const;
	unsigned integer(std::string_view key, Bounds bounds, unsigned fallback) const;
	Duration duration(std::string_view key, Duration unit, Bounds bounds, Duration fallback) const;
	std::string name(std::string_view key, const std::string &fallback) const;

	const Node &node() const { return object_; }

private:
	const Node &object_;
};

} // namespace ledpulse::json
