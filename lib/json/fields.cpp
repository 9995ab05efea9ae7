// SPDX-License-Identifier: MIT
#include "json/fields.h"

#include <algorithm>
#include <cmath>

namespace ledpulse::json {

namespace {

std::string show(const Node &node)
{
	switch (node.type) {
	case Node::Type::Null:
		return "null";
	case Node::Type::Boolean:
		return node.number != 0 ? "true" : "false";
	case Node::Type::Number:
		return node.text.substr(0, 40);
	case Node::Type::String:
		return "the text " + quote(node.text);
	case Node::Type::Array:
		return "a list";
	case Node::Type::Object:
		break;
	}
	return "an object";
}

void expect(const Node &node, Node::Type type, std::string_view expected)
{
	if (node.type != type)
		node.fail("found {}; write {}", show(node), expected);
}

} // namespace

bool asBoolean(const Node &node)
{
	expect(node, Node::Type::Boolean, "true or false, without quotes");
	return node.number != 0;
}

double asNumber(const Node &node, Bounds bounds)
{
	expect(node, Node::Type::Number, "a plain number, without quotes or a unit (7800 for 7.8k)");
	if (node.number < bounds.min || node.number > bounds.max)
		node.fail("{} is out of range; it must be from {} to {}", show(node), bounds.min,
		          bounds.max);
	return node.number;
}

unsigned asInteger(const Node &node, Bounds bounds)
{
	const double value = asNumber(node, bounds);
	if (value != std::floor(value))
		node.fail("{} has a fraction; write a whole number", show(node));
	return static_cast<unsigned>(value);
}

std::string asName(const Node &node)
{
	expect(node, Node::Type::String, "text in double quotes");
	if (node.text.empty() || node.text.size() > maxNameLength)
		node.fail("this is {} bytes long; it must have 1 to {}", node.text.size(), maxNameLength);
	if (!isPrintable(node.text))
		node.fail("{} has a control character in it; remove that", quote(node.text));
	if (node.text.starts_with(' ') || node.text.ends_with(' '))
		node.fail("{} starts or ends with a space; remove that", quote(node.text));
	return node.text;
}

size_t asChoice(const Node &node, const Names &choices)
{
	const auto choice = std::ranges::find(choices, lowerCase(asName(node)));
	if (choice == choices.end())
		node.fail("unknown value {}; {}", quote(node.text), suggest(node.text, choices));
	return static_cast<size_t>(choice - choices.begin());
}

const std::vector<Node> &asArray(const Node &node, size_t min, size_t max)
{
	expect(node, Node::Type::Array, "a list in [ ]");
	if (node.children.size() < min || node.children.size() > max)
		node.fail("this has {} entries; it must have {} to {}", node.children.size(), min, max);
	return node.children;
}

const std::vector<Node> &asObject(const Node &node)
{
	expect(node, Node::Type::Object, "an object in { }");
	return node.children;
}

void checkVersion(const Node &root, unsigned supported)
{
	asObject(root);
	const Node *version = root.find("version");
	if (!version)
		root.fail(R"("version" is missing; add "version": {})", supported);
	if (asInteger(*version, {1, 1e9}) > supported)
		version->fail(
		    "version {} is newer than this ledpulse, which reads version {}; upgrade ledpulse",
		    version->text, supported);
}

Fields::Fields(const Node &object, const Names &known) : object_(object)
{
	for (const Node &member : asObject(object)) {
		if (std::ranges::find(known, member.key) == known.end())
			member.fail("unknown key {}; {}", quote(member.key), suggest(member.key, known));
	}
}

const Node &Fields::require(std::string_view key, std::string_view hint) const
{
	const Node *member = find(key);
	if (!member)
		object_.fail("{} is missing; add {}", quote(key), hint);
	return *member;
}

void Fields::forbid(const Names &keys, std::string_view purpose) const
{
	for (const std::string &key : keys) {
		if (const Node *member = find(key))
			member->fail("{} is only for {}; remove it", quote(key), purpose);
	}
}

bool Fields::boolean(std::string_view key, bool fallback) const
{
	const Node *member = find(key);
	return member ? asBoolean(*member) : fallback;
}

double Fields::number(std::string_view key, Bounds bounds, double fallback) const
{
	const Node *member = find(key);
	return member ? asNumber(*member, bounds) : fallback;
}

unsigned Fields::integer(std::string_view key, Bounds bounds, unsigned fallback) const
{
	const Node *member = find(key);
	return member ? asInteger(*member, bounds) : fallback;
}

Duration Fields::duration(std::string_view key, Duration unit, Bounds bounds,
                          Duration fallback) const
{
	const Node *member = find(key);
	return member ? scaled(unit, asNumber(*member, bounds)) : fallback;
}

std::string Fields::name(std::string_view key, const std::string &fallback) const
{
	const Node *member = find(key);
	return member ? asName(*member) : fallback;
}

} // namespace ledpulse::json
