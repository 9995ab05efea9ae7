// SPDX-License-Identifier: MIT
#include "board/group_reader.h"

#include <algorithm>

#include "board/led_reader.h"
#include "json/fields.h"

namespace ledpulse::board {

namespace {

constexpr size_t maxGroups = 256;

Group::Member readMember(const json::Node &node, const std::string &group,
                         const std::vector<Led> &leds)
{
	const auto led = std::ranges::find(leds, node.key, &Led::name);
	if (led == leds.end()) {
		Names names;
		std::ranges::transform(leds, std::back_inserter(names), &Led::name);
		node.fail("group {}: there is no LED {}; {}", quote(group), quote(node.key),
		          suggest(node.key, names));
	}

	if (led->component)
		node.fail(
		    R"(group {}: that is a component; name the whole LED, and give it an "intensity")",
		    quote(group));

	Group::Member member{static_cast<size_t>(led - leds.begin()), {}, node.place()};
	for (const json::Node &key : asObject(node)) {
		if (key.key == "timeout_ms" || key.key == "hold")
			key.fail(
			    R"(group {}: its claims all end together; only the group takes "timeout_ms", and none takes "hold")",
			    quote(group));
		if (key.key == "brightness")
			asInteger(key, {0, static_cast<double>(led->scale.maxLevel())});
		member.state[key.key] = key.key == "trigger" ? lowerCase(asName(key)) : parameterText(key);
	}
	return member;
}

Group readGroup(const json::Node &node, const std::vector<Led> &leds)
{
	const json::Fields fields(node, {"name", "priority", "timeout_ms", "leds"});

	Group group;
	group.name = asName(fields.require("name", R"(a name for the group, such as "identify")"));
	group.priority = static_cast<int>(asInteger(
	    fields.require("priority", "the priority of its claims, from 1 to 255"), {1, 255}));
	group.timeout = 1ms * fields.integer("timeout_ms", {0, 4294967295}, 0);

	const json::Node &members =
	    fields.require("leds", R"(what it shows, such as { "status": { "brightness": 1 } })");
	for (const json::Node &member : asObject(members))
		group.members.push_back(readMember(member, group.name, leds));
	if (group.members.empty())
		members.fail("group {} has no LED; give it one, or remove it", quote(group.name));
	return group;
}

} // namespace

std::vector<Group> readGroups(const json::Node &node, const std::vector<Led> &leds)
{
	std::vector<Group> groups;
	for (const json::Node &entry : asArray(node, 0, maxGroups)) {
		Group group = readGroup(entry, leds);
		if (std::ranges::find(groups, group.name, &Group::name) != groups.end())
			entry.find("name")->fail("the name {} is used twice; give each group its own",
			                         quote(group.name));
		groups.push_back(std::move(group));
	}
	return groups;
}

} // namespace ledpulse::board
