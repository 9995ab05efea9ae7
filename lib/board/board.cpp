// SPDX-License-Identifier: MIT
#include "board/board.h"

#include <algorithm>

#include "board/group_reader.h"
#include "board/led_reader.h"
#include "chips/planner.h"

namespace ledpulse::board {

namespace {

constexpr unsigned formatVersion = 1;
constexpr size_t maxLeds = 4096;
constexpr size_t maxLevelsInAll = 2'000'000;
constexpr size_t maxSupplies = 64;

Realtime readRealtime(const json::Node &node)
{
	const json::Fields fields(node, {"priority", "cpu", "required", "margin_ns"});

	Realtime realtime;
	realtime.priority = static_cast<int>(
	    fields.integer("priority", {1, 99}, static_cast<unsigned>(realtime.priority)));
	if (const json::Node *cpu = fields.find("cpu"))
		realtime.cpu = asInteger(*cpu, {0, 1023});
	realtime.required = fields.boolean("required", realtime.required);
	realtime.margin = fields.duration("margin_ns", 1ns, {0, 100'000}, realtime.margin);
	return realtime;
}

Supply readSupply(const json::Node &node, PinReader &pins, size_t index)
{
	const json::Fields fields(node, {"line", "settle_us"});
	return {pins.readLine(fields.require("line", "the line that switches the supply"),
	                      fmt::format("supply{}", index), "a supply is on or off"),
	        fields.duration("settle_us", 1us, {0, 5e6}, {})};
}

/// The margin narrows a phase's window at both ends, so the window must be wider than two margins.
void checkMargin(const json::Node &node, const Led &led, Duration margin)
{
	if (led.circuit.dimming != chips::Dimming::SingleWire)
		return;

	const chips::Window phase = chips::tightestPhase(*led.circuit.chip);
	const Duration room = phase.max - phase.min;
	if (2 * margin >= room)
		node.fail(
		    "{}'s window is only {} wide, so no pulse can keep a margin of {}; lower realtime.margin_ns",
		    led.circuit.chip->name, showDuration(room), showDuration(margin));
}

/// Warns about real-time settings that would not work on any CPU. The daemon measures what the
/// actual CPU can do when it runs.
void checkRealtime(const json::Node &root, Board &board)
{
	constexpr double maxEdgesPerSecond = 40'000;

	double edges = 0;
	for (const Led &led : board.leds)
		edges += led.circuit.usesSoftwarePwm() ? 2 * ratio(1s, led.circuit.period) : 0;
	if (edges > maxEdgesPerSecond)
		board.warnings.push_back(fmt::format(
		    "{}: with all lit, software PWM needs {:.0f} edges a second, and the LEDs that the CPU has no time for will fail; lower pwm_frequency_hz, or use PWM channels",
		    root.find("leds")->place(), edges));

	if (board.realtime.priority == 99 && std::ranges::any_of(board.leds, &Led::needsGuard)) {
		board.realtime.priority = 98;
		board.warnings.push_back(
		    root.find("realtime")->find("priority")->place() +
		    ": 98 is used in place of 99, since the guard must be able to run above the real-time thread");
	}
}

void reserveName(std::map<std::string, std::string> &taken, const std::string &name,
                 const json::Node &led)
{
	if (const auto [first, inserted] = taken.emplace(name, led.path); !inserted)
		led.find("name")->fail("the name {} is used twice, here and at {}; give each LED its own",
		                       quote(name), first->second);
}

} // namespace

Board parse(std::string_view bytes, const std::filesystem::path &path)
{
	const json::Node root = json::parseDocument(bytes, path);
	checkVersion(root, formatVersion);
	const json::Fields fields(
	    root, {"$schema", "version", "realtime", "supplies", "chips", "leds", "groups"});

	Board board;
	board.path = path;
	if (const json::Node *realtime = fields.find("realtime"))
		board.realtime = readRealtime(*realtime);

	PinReader pins;
	if (const json::Node *supplies = fields.find("supplies")) {
		for (const json::Node &supply : asArray(*supplies, 0, maxSupplies))
			board.supplies.push_back(readSupply(supply, pins, board.supplies.size()));
	}

	Catalog catalog(path.parent_path() / "chips", fields.find("chips"));
	std::map<std::string, std::string> names;
	std::map<std::string, std::string> uledsNames;
	size_t levels = 0;
	for (const json::Node &node : asArray(fields.require("leds", "a list of LEDs"), 1, maxLeds)) {
		for (Led &led : readLed(node, catalog, pins, board.warnings)) {
			levels += led.scale.maxLevel();
			checkMargin(node, led, board.realtime.margin);
			reserveName(names, led.name, node);
			if (led.uleds)
				reserveName(uledsNames, led.uleds->name, node);
			board.leds.push_back(std::move(led));
		}
		if (levels > maxLevelsInAll)
			node.fail("the LEDs have more than {} levels in all, which is the limit",
			          maxLevelsInAll);
	}
	if (const json::Node *groups = fields.find("groups"))
		board.groups = readGroups(*groups, board.leds);
	checkRealtime(root, board);
	return board;
}

Board load(const std::filesystem::path &path)
{
	return parse(json::readDocument(path), path);
}

} // namespace ledpulse::board
