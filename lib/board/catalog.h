// SPDX-License-Identifier: MIT
#pragma once

#include <map>
#include <set>
#include <span>

#include "chips/chip.h"
#include "json/document.h"

namespace ledpulse::board {

struct BuiltInChip {
	std::string_view name;
	std::string_view json;
};

/// The files of config/chips/, which the build embeds.
std::span<const BuiltInChip> builtInChips();

/// The chips that a board can name. A chip's facts come from up to three layers, each of which
/// overrides the one before: the built-in chip, a file chips/NAME.json beside the board file, and
/// the board's "chips".
///
/// A later release may add a built-in chip under a name that a board already uses, and that must
/// not change the board. So a built-in chip is ignored if the other layers define a complete chip
/// by themselves. The built-in chips in `alwaysInherited` are the exception.
class Catalog
{
public:
	/// Holds only the built-in chips.
	Catalog();
	/// \a section is the board's "chips", if it has one. Every chip in it is validated.
	Catalog(const std::filesystem::path &directory, const json::Node *section);

	Names names() const;

	/// Returns null if there is no such chip. The case of \a name does not matter.
	std::shared_ptr<const chips::Chip> find(std::string_view name);

private:
	std::set<std::string> addSection(const json::Node &section);
	void findReplacedChips();
	json::Node factsOf(const std::string &name, size_t layerCount, unsigned depth) const;

	std::map<std::string, std::vector<json::Node>> layers_;
	/// The built-in chips that are ignored, because the board defines a complete chip of that name.
	std::set<std::string> replaced_;
	std::map<std::string, std::shared_ptr<const chips::Chip>> chips_;
};

} // namespace ledpulse::board
