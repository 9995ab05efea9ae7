// SPDX-License-Identifier: MIT
#include "board/chip_reader.h"

#include <algorithm>

#include "board/framing_reader.h"
#include "json/fields.h"

namespace ledpulse::board {

namespace {

using chips::Chip;
using chips::Protocol;

constexpr size_t maxRows = 256;
constexpr json::Bounds currentBounds{1, 1e8};
constexpr json::Bounds percent{0.001, 100};

const Names tableKeys{"levels", "levels_percent", "levels_microamp"};
const Names currentKeys{"full_microamp", "sense_millivolt"};
const Names singleWireKeys{"levels", "levels_percent", "levels_microamp", "latch_us"};
const Names countingKeys{"count",          "first_pulse_row", "wake_is_pulse",       "low_min_us",
                         "low_max_us",     "high_min_us",     "high_max_us",         "wake_us",
                         "static_percent", "pwm_max_hz",      "pwm_min_duty_percent"};
const Names flashKeys{"set_volt", "torch_microamp", "flash_microamp", "rated_flash_microamp",
                      "select_settle_us"};

Names chipKeys()
{
	Names keys{"$schema",  "like",  "source",   "confidence",     "assumed",
	           "protocol", "lines", "channels", "rated_microamp", "off_us"};
	for (const Names &group : {currentKeys, singleWireKeys, countingKeys, framingKeys(), flashKeys})
		keys.insert(keys.end(), group.begin(), group.end());
	return keys;
}

/// Returns the member whose key is among \a keys. Throws unless there is exactly one.
const json::Node &oneOf(const json::Fields &fields, const Names &keys)
{
	const json::Node *found = nullptr;
	for (const std::string &key : keys) {
		const json::Node *member = fields.find(key);
		if (member && found)
			member->fail("{} and {} say the same thing; keep one", quote(found->key), quote(key));
		found = member ? member : found;
	}
	if (!found)
		fields.node().fail("a fact is missing; add one of: {}", join(keys));
	return *found;
}

void readFullCurrent(const json::Fields &fields, Chip &chip)
{
	const auto given = [&](const std::string &key) { return fields.find(key) != nullptr; };
	if ((chip.protocol != Protocol::PulseWidth && chip.protocol != Protocol::Pwm) ||
	    std::ranges::any_of(currentKeys, given))
		oneOf(fields, currentKeys);
	chip.fullMicroamps = fields.number("full_microamp", currentBounds, 0);
	chip.senseVolts = fields.number("sense_millivolt", {1, 1e5}, 0) / 1000;
}

/// Sets the chip's full current, and turns \a levels into shares of that current. \a levels are in
/// microamps if \a absolute is set, and otherwise in percent.
void scaleToFullCurrent(const json::Fields &fields, Chip &chip, std::vector<double> &levels,
                        bool absolute)
{
	if (absolute) {
		fields.forbid(currentKeys, R"(a chip with "levels" or "levels_percent")");
		chip.fullMicroamps = std::ranges::max(levels);
	} else {
		readFullCurrent(fields, chip);
	}
	for (double &level : levels)
		level /= absolute ? chip.fullMicroamps : 100;
}

void readRows(const json::Fields &fields, Chip &chip)
{
	std::vector<double> &rows = chip.counting.rows;
	const json::Node &table = oneOf(fields, tableKeys);

	if (table.key == "levels") {
		const unsigned count = asInteger(table, {1, maxRows});
		for (unsigned row = 0; row < count; row++)
			rows.push_back(static_cast<double>(count - row) / count);
		readFullCurrent(fields, chip);
		return;
	}

	const bool absolute = table.key == "levels_microamp";
	for (const json::Node &entry : asArray(table, 1, maxRows)) {
		const double value = asNumber(entry, absolute ? currentBounds : percent);
		if (!rows.empty() && value >= rows.back())
			entry.fail(
			    "this is not below the row before it; list the rows from the brightest down");
		rows.push_back(value);
	}

	scaleToFullCurrent(fields, chip, rows, absolute);
}

void readCodes(const json::Fields &fields, Chip &chip)
{
	constexpr size_t maxCodes = 255;

	std::vector<double> &codes = chip.framing.codes;
	const json::Node &table = oneOf(fields, tableKeys);
	const bool absolute = table.key == "levels_microamp";
	if (table.key == "levels") {
		const unsigned count = asInteger(table, {1, maxCodes});
		for (unsigned code = 1; code <= count; code++)
			codes.push_back(100.0 * code / count);
	} else {
		for (const json::Node &entry : asArray(table, 1, maxCodes)) {
			codes.push_back(asNumber(entry, absolute ? currentBounds : percent));
			if (codes.size() > 1 && codes.back() <= codes[codes.size() - 2])
				entry.fail("this is not above the level before it; list them from code 1 up");
		}
	}

	scaleToFullCurrent(fields, chip, codes, absolute);
}

void readCounting(const json::Fields &fields, Chip &chip)
{
	chips::Counting &counting = chip.counting;
	counting.accumulates = asChoice(fields.require("count", R"("restarts" or "accumulates")"),
	                                {"restarts", "accumulates"}) == 1;
	counting.low = {requiredTime(fields, "low_min_us", shortMicroseconds),
	                requiredTime(fields, "low_max_us", longMicroseconds)};
	counting.high.min = requiredTime(fields, "high_min_us", shortMicroseconds);
	counting.wake =
	    std::max(counting.high.min, fields.duration("wake_us", 1us, shortMicroseconds, {}));
	chip.off = requiredTime(fields, "off_us", longMicroseconds);

	expectLonger(fields, "low_max_us", counting.low.max, "low_min_us", counting.low.min);
	expectLonger(fields, "off_us", chip.off, "low_max_us", counting.low.max);

	if (counting.accumulates) {
		fields.forbid({"first_pulse_row", "wake_is_pulse", "high_max_us", "latch_us"},
		              "a chip whose count restarts");
		return;
	}

	counting.high.max = requiredTime(fields, "high_max_us", longMicroseconds);
	counting.latch = requiredTime(fields, "latch_us", longMicroseconds);
	expectLonger(fields, "high_max_us", counting.high.max, "high_min_us and wake_us",
	             counting.wake);
	expectLonger(fields, "latch_us", counting.latch, "high_max_us", counting.high.max);

	counting.firstPulseRow = fields.integer("first_pulse_row", {0, 1}, 1);
	counting.wakeIsPulse = fields.boolean("wake_is_pulse", false);
	if (counting.wakeIsPulse && counting.firstPulseRow != 0)
		fields.node().fail(
		    R"(with "wake_is_pulse", nothing would select the first row; add "first_pulse_row": 0)");
}

void readSwitching(const json::Fields &fields, Chip &chip)
{
	if (const json::Node *table = fields.find("static_percent")) {
		std::array<double, 4> shares{};
		for (size_t row = 0;
		     const json::Node &entry : asArray(*table, shares.size(), shares.size())) {
			shares[row] = asNumber(entry, {0, 100}) / 100;
			if (row == 0 ? shares[row] != 0 : shares[row] <= shares[row - 1])
				entry.fail("the rows for 00, 01, 10 and 11 must start at 0 and rise");
			row++;
		}
		chip.truthTable = shares;
	}

	if (const json::Node *limit = fields.find("pwm_max_hz"))
		chip.pwm = {asNumber(*limit, {20, 1e7}),
		            fields.number("pwm_min_duty_percent", {0, 100}, 0) / 100};
	else
		fields.forbid({"pwm_min_duty_percent"}, R"(a chip with "pwm_max_hz")");
}

void readFlash(const json::Fields &fields, Chip &chip)
{
	if (chip.protocol == Protocol::Flash) {
		fields.forbid({"set_volt", "torch_microamp", "select_settle_us"}, "a flash with two lines");
		const double current = fields.number("flash_microamp", currentBounds, 0);
		chip.flash = {.torchMicroamps = current, .flashMicroamps = current};
		return;
	}

	oneOf(fields, {"set_volt", "torch_microamp"});
	oneOf(fields, {"set_volt", "flash_microamp"});
	chip.flash = {.setVolts = fields.number("set_volt", {0.001, 1e6}, 0),
	              .torchMicroamps = fields.number("torch_microamp", currentBounds, 0),
	              .flashMicroamps = fields.number("flash_microamp", currentBounds, 0),
	              .ratedFlashMicroamps = fields.number("rated_flash_microamp", currentBounds, 0),
	              .selectSettle = fields.duration("select_settle_us", 1us, shortMicroseconds, 2us)};
}

Names readLineNames(const json::Fields &fields, Protocol protocol)
{
	const char *only = protocol == Protocol::Pwm ? "pwm" : "en";
	Names names = protocol == Protocol::TorchFlash ? Names{"enable", "flash"} : Names{only};
	const json::Node *list = fields.find("lines");
	if (!list)
		return names;

	Names given;
	for (const json::Node &entry : asArray(*list, names.size(), names.size())) {
		const std::string name = asName(entry);
		if (name.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789_-") != std::string::npos)
			entry.fail("write a line's name in lower-case letters and digits");
		if (name == "trigger" || name == "fb" || std::ranges::count(given, name))
			entry.fail("the name {} is taken; choose another", quote(name));
		given.push_back(name);
	}
	return given;
}

} // namespace

Duration requiredTime(const json::Fields &fields, std::string_view key, json::Bounds bounds)
{
	return scaled(1us,
	              asNumber(fields.require(key, "the datasheet's time in microseconds"), bounds));
}

void expectLonger(const json::Fields &fields, std::string_view key, Duration time,
                  std::string_view otherName, Duration other)
{
	if (time <= other)
		fields.node().fail("{} is {}, but must be longer than {}, which is {}", key,
		                   showDuration(time), otherName, showDuration(other));
}

Chip readChip(const std::string &name, const json::Node &facts)
{
	const json::Fields fields(facts, chipKeys());

	Chip chip;
	chip.name = name;
	chip.source = fields.name("source", "");
	if (const json::Node *confidence = fields.find("confidence")) {
		const Names grades{"datasheet", "driver", "hearsay"};
		chip.confidence = grades[asChoice(*confidence, grades)];
	}
	if (const json::Node *assumed = fields.find("assumed"))
		std::ranges::transform(asArray(*assumed, 0, 64), std::back_inserter(chip.assumptions),
		                       json::asName);
	if (const json::Node *protocol = fields.find("protocol"))
		chip.protocol = static_cast<Protocol>(asChoice(
		    *protocol, {"pulse-count", "on-off", "torch-flash", "pulse-width", "pwm", "flash"}));

	chip.lines = readLineNames(fields, chip.protocol);
	chip.channels = fields.integer("channels", {1, 64}, 1);
	chip.ratedMicroamps = fields.number("rated_microamp", currentBounds, 0);

	if (chip.protocol != Protocol::PulseCount)
		fields.forbid(countingKeys, "a chip that counts pulses");
	if (chip.protocol != Protocol::PulseWidth)
		fields.forbid(framingKeys(), R"(a chip with "protocol": "pulse-width")");
	if (chip.protocol != Protocol::PulseCount && chip.protocol != Protocol::PulseWidth)
		fields.forbid(singleWireKeys, "a chip that counts pulses or reads their widths");
	if (chip.protocol != Protocol::TorchFlash && chip.protocol != Protocol::Flash)
		fields.forbid(flashKeys, "a flash chip");

	switch (chip.protocol) {
	case Protocol::PulseCount:
		readRows(fields, chip);
		readCounting(fields, chip);
		readSwitching(fields, chip);
		break;
	case Protocol::PulseWidth:
		readCodes(fields, chip);
		readFraming(fields, chip);
		break;
	case Protocol::Pwm:
		fields.forbid({"off_us"}, "a chip that shuts down");
		readFullCurrent(fields, chip);
		break;
	case Protocol::OnOff:
		readFullCurrent(fields, chip);
		chip.off = fields.duration("off_us", 1us, longMicroseconds, {});
		break;
	case Protocol::TorchFlash:
	case Protocol::Flash:
		fields.forbid({"full_microamp", "sense_millivolt", "off_us"}, "a chip that is no flash");
		readFlash(fields, chip);
		break;
	}
	return chip;
}

json::Node overrideFacts(const json::Node &base, const json::Node &changes)
{
	// A key also overrides the other keys that state the same fact in a different way.
	const auto displaced = [&](const std::string &key) {
		const auto within = [&](const Names &group, const Names &by) {
			return std::ranges::count(group, key) &&
			       std::ranges::any_of(by, [&](const auto &other) { return changes.find(other); });
		};
		return changes.find(key) || within(tableKeys, tableKeys) ||
		       within(currentKeys, {"full_microamp", "sense_millivolt", "levels_microamp"}) ||
		       within({"set_volt"}, {"torch_microamp", "flash_microamp"}) ||
		       within({"torch_microamp", "flash_microamp"}, {"set_volt"});
	};

	json::Node merged = changes;
	for (const json::Node &fact : base.children) {
		if (!displaced(fact.key))
			merged.children.push_back(fact);
	}
	return merged;
}

} // namespace ledpulse::board
