// SPDX-License-Identifier: MIT
#include "dbus/client/decode/choice.h"

#include <algorithm>

#include "board/board.h"
#include "board/catalog.h"
#include "capture/vcd_writer.h"
#include "dbus/client/output.h"

namespace ledpulse::client {

namespace {

using Signal = capture::VcdReader::Signal;
using Signals = std::vector<Signal>;

std::string listSignals(const Signals &signals)
{
	constexpr size_t most = 32;

	Names names;
	for (size_t i = 0; i < std::min(signals.size(), most); i++)
		names.push_back(quote(signals[i].name));
	if (signals.size() > most)
		names.emplace_back("...");
	return names.empty() ? "no one-bit signal" : join(names);
}

/// Returns the signal for which \a matches is true, or null. Throws if there are several.
template <typename Matches>
const Signal *findOne(const Signals &signals, const std::string &name, Matches matches)
{
	const Signal *found = nullptr;
	for (const Signal &signal : signals) {
		if (!matches(signal))
			continue;
		if (found && found->code != signal.code && found->path == signal.path)
			failWith(Status::Usage, "the capture has two signals called {}; rename one",
			         quote(signal.path));
		if (found && found->code != signal.code)
			failWith(Status::Usage, "the signal {} is ambiguous; give --signal {} or {}",
			         quote(name), quote(found->path), quote(signal.path));
		found = &signal;
	}
	return found;
}

/// Looks a signal up by its full path, and then by its name. Returns null if there is none.
const Signal *findSignal(const Signals &signals, const std::string &name)
{
	const std::string escaped = capture::vcdName(name);
	const auto byPath = [&](const Signal &signal) {
		return signal.path == name || signal.path == escaped;
	};
	// Some versions of sigrok prefix the name with the scope of the daemon's trace.
	const auto byName = [&](const Signal &signal) {
		return signal.name == name || signal.name == escaped || signal.name == "board." + escaped;
	};
	const Signal *found = findOne(signals, name, byPath);
	return found ? found : findOne(signals, name, byName);
}

Signals requireSignals(const Signals &signals, const Names &names)
{
	Signals found;
	for (const std::string &name : names) {
		const Signal *signal = findSignal(signals, name);
		if (!signal)
			failWith(Status::Usage, "the capture has no signal {}; it has {}; choose with --signal",
			         quote(name), listSignals(signals));
		found.push_back(*signal);
	}
	return found;
}

capture::Subject subjectOfChip(const Arguments &arguments, const Signals &signals)
{
	board::Catalog catalog;
	const std::string name = arguments.text("--chip");
	const auto chip = catalog.find(name);
	if (!chip)
		failWith(Status::Usage, "unknown chip {}; {}", quote(name), suggest(name, catalog.names()));
	if (chip->protocol != chips::Protocol::PulseCount &&
	    chip->protocol != chips::Protocol::PulseWidth)
		failWith(Status::Usage, "{} counts no pulses; give its board file with --config",
		         chip->name);

	const Names chosen = arguments.all("--signal");
	if (chosen.size() > 1 || (chosen.empty() && signals.size() != 1))
		failWith(Status::Usage, "give one --signal, for the line of the {}; the capture has {}",
		         chip->name, listSignals(signals));

	capture::Subject subject;
	subject.signals = chosen.empty() ? signals : requireSignals(signals, chosen);
	subject.name = subject.signals.front().name;
	subject.circuit.chip = chip;
	subject.circuit.fullMicroamps = chip->fullMicroamps;
	if (chip->fullMicroamps == 0)
		subject.circuit.forgetCurrent();
	return subject;
}

Names labelsOf(const board::Led &led)
{
	Names labels;
	for (const device::Pin &pin : led.pins)
		labels.push_back(pin.label);
	return labels;
}

capture::Subject subjectOfLed(const board::Led &led, const Signals &signals, const Names &chosen)
{
	const Names labels = labelsOf(led);
	if (!chosen.empty() && chosen.size() != labels.size())
		failWith(Status::Usage, "give one --signal for each of {}, in that order", join(labels));
	return {.name = led.name,
	        .circuit = led.circuit,
	        .signals = requireSignals(signals, chosen.empty() ? labels : chosen)};
}

std::vector<capture::Subject> subjectsOfBoard(const Arguments &arguments, const Signals &signals)
{
	arguments.requireFor("--led", {"--signal", "--start-level"});
	const board::Board board = board::load(arguments.text("--config"));
	const std::string wanted = arguments.text("--led");
	const auto captured = [&](const std::string &label) { return findSignal(signals, label); };

	std::vector<capture::Subject> subjects;
	Names others;
	for (const board::Led &led : board.leds) {
		if (led.isMulticolor())
			continue;
		const bool named =
		    led.name == wanted || (led.component && led.name == wanted + '.' + led.color);
		if (arguments.has("--led") ? named : std::ranges::all_of(labelsOf(led), captured))
			subjects.push_back(subjectOfLed(led, signals, arguments.all("--signal")));
		else
			others.push_back(led.name);
	}

	if (subjects.empty() && arguments.has("--led"))
		failWith(Status::NoSuchLed, "{} has no LED {}; it has {}", board.path, quote(wanted),
		         join(others));
	if (subjects.empty())
		failWith(
		    Status::Usage,
		    "no signal is named after a pin of {}; the capture has {}; give --led and --signal",
		    board.path, listSignals(signals));
	if (!others.empty() && !arguments.has("--led"))
		printNote("left out, since the capture lacks their signals: " + join(others));
	return subjects;
}

void setStartLevel(capture::Subject &subject, unsigned level)
{
	if (subject.circuit.dimming != chips::Dimming::SingleWire)
		failWith(Status::Usage, "{} counts no pulses, and so needs no --start-level", subject.name);
	if (level > subject.scale.maxLevel())
		failWith(Status::Usage, "--start-level {} is above the top level of {}, which is {}", level,
		         subject.circuit.chip->name, subject.scale.maxLevel());
	subject.startLevel = level;
}

} // namespace

std::vector<capture::Subject> chooseSubjects(const Arguments &arguments, const Signals &signals)
{
	std::vector<capture::Subject> subjects = arguments.has("--chip")
	                                             ? std::vector{subjectOfChip(arguments, signals)}
	                                             : subjectsOfBoard(arguments, signals);
	for (capture::Subject &subject : subjects) {
		subject.scale = chips::scaleOf(subject.circuit);
		if (const auto level = arguments.number("--start-level"))
			setStartLevel(subject, *level);
		if (const auto hertz = arguments.number("--sample-rate")) {
			if (*hertz == 0)
				failWith(Status::Usage, "--sample-rate must be more than 0");
			subject.samplePeriod = scaled(1s, 1.0 / *hertz);
		}

		for (size_t pin = 0; pin < subject.signals.size(); pin++) {
			if (subject.signals[pin].real && !subject.circuit.hardwarePwm[pin])
				failWith(Status::Usage,
				         "{} is a real, and {} has a line there; give a one-bit signal",
				         quote(subject.signals[pin].name), subject.circuit.chip->name);
		}
	}
	return subjects;
}

} // namespace ledpulse::client
