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

} // namespace

State parseState(std::string_view bytes, const std::string &file)
{
	const json::Node root = json::parseDocument(bytes, file);
	if (const json::Node *version = root.find("version"); version && version->number > stateVersion)
		throw NewerStateFile(
		    fmt::format("{}: version {} is newer than this ledpulse, which reads version {}",
		                version->place(), version->number, stateVersion));
	json::checkVersion(root, stateVersion);

	State state;
	for (const json::Node &node : json::asObject(require(root, "leds"))) {
		SavedLed &led = state[node.key];
		led.chosen = readLevel(node);
		if (const json::Node *lit = node.find("last_lit"); lit && led.chosen.brightness == 0)
			led.lastLit = readLevel(*lit);
		if (const json::Node *intensity = node.find("intensity")) {
			for (const json::Node &color : json::asObject(*intensity))
				led.intensity[color.key] = json::asInteger(color, {0, 255});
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
