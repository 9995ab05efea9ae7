// SPDX-License-Identifier: MIT
#include "board/catalog.h"

#include <algorithm>

#include "board/chip_reader.h"
#include "json/fields.h"

namespace ledpulse::board {

namespace {

constexpr size_t maxChips = 256;
constexpr unsigned maxLikeDepth = 8;

/// Released boards inherit from these built-in chips even if they define every fact themselves, so
/// these chips are never replaced.
const Names alwaysInherited{"aw9364",          "g5920",   "g5921",   "gpio",
                            "ktd253",          "lt3593",  "sgm3140", "stld20cp1",
                            "stld20cp1-flash", "zled7022"};

bool isBuiltIn(std::string_view name)
{
	return std::ranges::count(builtInChips(), name, &BuiltInChip::name) > 0;
}

} // namespace

Catalog::Catalog()
{
	for (const auto &[name, json] : builtInChips())
		layers_[std::string(name)].push_back(
		    json::parseDocument(json, fmt::format("built-in {}.json", name)));
}

Catalog::Catalog(const std::filesystem::path &directory, const json::Node *section) : Catalog()
{
	std::error_code error;
	const std::filesystem::directory_iterator entries(directory, error);
	if (error && error != std::errc::no_such_file_or_directory &&
	    error != std::errc::not_a_directory)
		fail("{}: cannot read it: {}", directory.string(), error.message());
	for (const auto &path : std::set<std::filesystem::path>(begin(entries), end(entries))) {
		if (path.extension() == ".json" && !path.filename().string().starts_with('.'))
			layers_[lowerCase(path.stem().string())].push_back(
			    json::parseDocument(json::readDocument(path), path));
	}

	const std::set<std::string> names = section ? addSection(*section) : std::set<std::string>();
	findReplacedChips();
	for (const std::string &name : names)
		find(name);
}

/// Returns the names of the chips in \a section.
std::set<std::string> Catalog::addSection(const json::Node &section)
{
	if (asObject(section).size() > maxChips)
		section.fail("more than {} chips, which is the limit", maxChips);

	std::set<std::string> names;
	for (const json::Node &facts : section.children) {
		if (facts.key.empty() || facts.key.size() > json::maxNameLength ||
		    !json::isPrintable(facts.key))
			facts.fail("{} cannot be a chip's name; use 1 to {} printable bytes", quote(facts.key),
			           json::maxNameLength);
		if (!names.insert(lowerCase(facts.key)).second)
			facts.fail("duplicate chip {}; keep only one", quote(facts.key));
		layers_[lowerCase(facts.key)].push_back(facts);
	}
	return names;
}

/// Fills replaced_, by trying to read each overridden chip without its built-in layer.
void Catalog::findReplacedChips()
{
	for (const auto &[name, layers] : layers_) {
		if (layers.size() == 1 || !isBuiltIn(name) || std::ranges::count(alwaysInherited, name))
			continue;
		replaced_.insert(name);
		try {
			readChip(name, factsOf(name, layers.size(), 0));
		} catch (const std::runtime_error &) {
			replaced_.erase(name);
		}
	}
}

Names Catalog::names() const
{
	Names names;
	for (const auto &[name, layers] : layers_)
		names.push_back(name);
	return names;
}

std::shared_ptr<const chips::Chip> Catalog::find(std::string_view name)
{
	const std::string key = lowerCase(name);
	const auto layers = layers_.find(key);
	if (layers == layers_.end())
		return nullptr;

	auto &chip = chips_[key];
	if (!chip)
		chip = std::make_shared<chips::Chip>(readChip(key, factsOf(key, layers->second.size(), 0)));
	return chip;
}

/// Merges the lowest \a layerCount layers of a chip. \a depth counts the "like" links followed.
json::Node Catalog::factsOf(const std::string &name, size_t layerCount, unsigned depth) const
{
	const json::Node &top = layers_.at(name)[layerCount - 1];
	asObject(top);

	const json::Node *like = top.find("like");
	const std::string base = like ? lowerCase(asName(*like)) : name;
	if (base == name && layerCount > (replaced_.contains(name) ? 2U : 1U))
		return overrideFacts(factsOf(name, layerCount - 1, depth), top);
	if (!like)
		return top;

	if (!layers_.contains(base))
		like->fail("unknown chip {}; {}", quote(like->text), suggest(base, names()));
	if (depth == maxLikeDepth)
		like->fail("these chips are like each other in a circle, or more than {} deep",
		           maxLikeDepth);
	// The "like" of a built-in chip means a built-in chip, even if the board has replaced that.
	const bool keepsBuiltIn = layerCount == 1 && isBuiltIn(name) && replaced_.contains(base);
	return overrideFacts(factsOf(base, keepsBuiltIn ? 1 : layers_.at(base).size(), depth + 1), top);
}

} // namespace ledpulse::board
