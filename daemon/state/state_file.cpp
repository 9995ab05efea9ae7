// SPDX-License-Identifier: MIT
#include "daemon/state/state_file.h"

#include <fcntl.h>
#include <nlohmann/json.hpp>

#include "base/fd.h"
#include "json/fields.h"

namespace ledpulse::daemon {

namespace {

constexpr unsigned stateVersion = 2;

const json::Node &require(const json::Node &object, const char *key)
{
	json::asObject(object);
	const json::Node *member = object.find(key);
	if (!member)
		object.fail("{} is missing", quote(key));
	return *member;
}

SavedLevel readLevel(const json::Node &node)
{
	constexpr json::Bounds numbers{0, 4294967295};
	const auto optional = [&](const char *key) {
		const json::Node *member = node.find(key);
		return member ? json::asInteger(*member, numbers) : 0;
	};
	return {json::asInteger(require(node, "brightness"), numbers), optional("max_brightness"),
	        optional("microamps")};
}

std::string membersOf(const SavedLevel &level)
{
	std::string members = fmt::format(R"("brightness": {})", level.brightness);
	if (level.maxBrightness > 0)
		members += fmt::format(R"(, "max_brightness": {})", level.maxBrightness);
	if (level.microamps > 0)
		members += fmt::format(R"(, "microamps": {})", level.microamps);
	return members;
}

void checkStateVersion(const json::Node &root)
{
	if (const json::Node *version = root.find("version"); version && version->number > stateVersion)
		throw NewerStateFile(
		    fmt::format("{}: version {} is newer than this ledpulse, which reads version {}",
		                version->place(), version->number, stateVersion));
	json::checkVersion(root, stateVersion);
}

SavedLed readEntry(const json::Node &node)
{
	SavedLed led;
	led.chosen = readLevel(node);
	if (const json::Node *lit = node.find("last_lit"); lit && led.chosen.brightness == 0)
		led.lastLit = readLevel(*lit);
	if (const json::Node *intensity = node.find("intensity")) {
		for (const json::Node &color : json::asObject(*intensity))
			led.intensity[color.key] = json::asInteger(color, {0, 255});
	}
	return led;
}

/// The length of the entry that \a text starts with, up to the brace that closes it.
size_t entryLength(std::string_view text)
{
	int depth = 0;
	bool quoted = false;
	for (size_t at = 0; at < text.size(); at++) {
		if (text[at] == '"')
			quoted = !quoted;
		else if (quoted)
			at += text[at] == '\\' ? 1U : 0U;
		else if (text[at] == '{')
			depth++;
		else if (text[at] == '}' && --depth <= 0)
			return at + 1;
		else if (text[at] == ',' && depth == 0)
			return at;
	}
	return text.size();
}

/// Parses each entry by itself, for a file that is not valid JSON as a whole. Returns nothing if
/// the damage comes before the first entry, since the version is then unknown.
State salvageEntries(std::string_view text, const std::string &file, Names &warnings)
{
	constexpr size_t maxDamagedEntries = 1000;
	constexpr size_t none = std::string_view::npos;

	const size_t brace = text.find('{', text.find(R"("leds")"));
	const size_t first = text.find('"', brace);
	if (first == none)
		return {};
	try {
		checkStateVersion(json::parseDocument(std::string(text.substr(0, brace)) + "0}", file));
	} catch (const NewerStateFile &) {
		throw;
	} catch (const std::runtime_error &) {
		return {};
	}

	// An entry that has lost a quote or a brace still ends at the next line that is indented like
	// the first entry.
	const size_t newline = text.rfind('\n', first);
	const bool indented = newline != none && newline > brace;
	const std::string_view lineStart = indented ? text.substr(newline, first + 1 - newline) : "";

	State state;
	size_t lineEnd = indented ? 0 : none;
	for (size_t at = first; at != none && warnings.size() < maxDamagedEntries;) {
		if (lineEnd <= at)
			lineEnd = text.find(lineStart, at);
		std::string_view entry = text.substr(at, lineEnd - at);
		entry = entry.substr(0, entryLength(entry));
		try {
			const json::Node root = json::parseDocument(fmt::format("{{{}}}", entry), file);
			for (const json::Node &node : root.children)
				state.insert_or_assign(node.key, readEntry(node));
		} catch (const std::runtime_error &) {
			warnings.push_back(fmt::format("ignoring the saved level of {}: {}: it is damaged",
			                               quote(entry.substr(1, entry.find('"', 1) - 1)), file));
		}
		at = text.find('"', at + entry.size());
	}
	return state;
}

} // namespace

State parseState(std::string_view bytes, const std::string &file, Names &warnings)
{
	json::Node root;
	try {
		root = json::parseDocument(bytes, file);
	} catch (const std::runtime_error &error) {
		State state = salvageEntries(bytes, file, warnings);
		if (state.empty())
			throw;
		warnings.push_back(fmt::format("{}; restoring the entries that are whole", error.what()));
		return state;
	}
	checkStateVersion(root);

	State state;
	for (const json::Node &node : json::asObject(require(root, "leds"))) {
		try {
			state.emplace(node.key, readEntry(node));
		} catch (const std::runtime_error &error) {
			warnings.push_back(
			    fmt::format("ignoring the saved level of {}: {}", quote(node.key), error.what()));
		}
	}
	return state;
}

std::string formatState(const State &state)
{
	Names entries;
	for (const auto &[name, led] : state) {
		std::string members = membersOf(led.chosen);
		if (led.lastLit)
			members += fmt::format(R"(, "last_lit": {{ {} }})", membersOf(*led.lastLit));
		if (!led.intensity.empty())
			members += R"(, "intensity": )" + nlohmann::json(led.intensity).dump();
		entries.push_back(fmt::format("\n    {}: {{ {} }}", nlohmann::json(name).dump(), members));
	}
	return fmt::format("{{\n  \"version\": {},\n  \"leds\": {{{}\n  }}\n}}\n", stateVersion,
	                   join(entries, ","));
}

void replaceFile(const std::filesystem::path &path, std::string_view content)
{
	const std::filesystem::path temporary = path.string() + ".new";
	std::filesystem::create_directories(path.parent_path());

	try {
		const Fd file(checked(
		    open(temporary.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0644), "open"));
		if (const int error = writeAll(file, content))
			throw std::system_error(error, std::generic_category(), "write");
		checked(fsync(file.get()), "fsync");
		checked(rename(temporary.c_str(), path.c_str()), "rename");
	} catch (const std::system_error &) {
		unlink(temporary.c_str());
		throw;
	}

	const Fd directory(checked(open(path.parent_path().c_str(), O_RDONLY | O_CLOEXEC), "open"));
	checked(fsync(directory.get()), "fsync");
}

} // namespace ledpulse::daemon
