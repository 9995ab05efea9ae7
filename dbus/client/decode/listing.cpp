// SPDX-License-Identifier: MIT
#include "dbus/client/decode/listing.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "dbus/client/output.h"

namespace ledpulse::client {

namespace {

const char *stateName(const capture::Subject &subject, const capture::Decoded &burst)
{
	if (burst.tooCoarse())
		return "coarse";
	if (!burst.current)
		return burst.pastUnknown ? "unknown" : "undefined";
	if (*burst.current == 0)
		return "off";
	if (subject.circuit.dimming != chips::Dimming::Flash)
		return "on";
	return subject.isFlashing(*burst.current) ? "flash" : "torch";
}

void printWithState(Json::Members members, const capture::Subject &subject,
                    const capture::Decoded &burst)
{
	const sim::Current &current = burst.current;
	members.insert(
	    members.end(),
	    {{"state", stateName(subject, burst)},
	     {"level", current ? Json(subject.levelAt(*current)) : Json()},
	     {"percent", current ? Json(subject.percentAt(*current)) : Json()},
	     {"microamps",
	      current && subject.circuit.currentKnown ? Json(std::llround(*current)) : Json()},
	     {"assumed", burst.assumed || (current && burst.neededHertz > 0)},
	     {"needs_rate_hz", burst.neededHertz > 0 ? Json(burst.neededHertz) : Json()}});
	printJson(Json::object(members));
}

} // namespace

void Listing::onBurst(const capture::Subject &subject, const capture::Decoded &burst)
{
	Totals &totals = totals_[&subject];
	totals.bursts++;
	totals.pastWasUnknown |= burst.pastUnknown;
	totals.last = burst;
	if (burst.tooCoarse())
		totals.neededHertz = std::max(totals.neededHertz, burst.neededHertz);

	if (json_)
		printWithState({{"event", "burst"},
		                {"led", subject.name},
		                {"start_ns", burst.start},
		                {"end_ns", burst.end},
		                {"pulses", burst.pulses},
		                {"code", Json(burst.code)}},
		               subject, burst);
	else
		printLine(fmt::format("{}  {}  {}", showTime(burst.start), subject.name,
		                      describe(subject, burst)));
}

void Listing::onViolation(const capture::Subject &subject, const sim::Violation &violation)
{
	totals_[&subject].violations++;

	const chips::Window &allowed = violation.allowed;
	if (json_)
		printJson(Json::object({{"event", "violation"},
		                        {"led", subject.name},
		                        {"start_ns", violation.start},
		                        {"end_ns", violation.end},
		                        {"phase", std::string(violation.phase)},
		                        {"min_ns", allowed.min},
		                        {"max_ns", allowed.max == forever ? Json() : Json(allowed.max)}}));
	else
		printLine(fmt::format("{}  {}  OUTSIDE THE WINDOW: {}", showTime(violation.start),
		                      subject.name, capture::describe(violation)));
}

void Listing::summarize(const capture::Subject &subject)
{
	const chips::Chip &chip = *subject.circuit.chip;
	const Totals &totals = totals_[&subject];

	capture::Decoded last = totals.last;
	last.pulses = 0;
	last.code.reset();
	if (totals.bursts == 0 && subject.startLevel)
		last.current = subject.scale.shares[*subject.startLevel] * subject.circuit.fullMicroamps;

	if (json_)
		printWithState({{"event", "summary"},
		                {"led", subject.name},
		                {"chip", chip.name},
		                {"bursts", totals.bursts},
		                {"violations", totals.violations}},
		               subject, last);
	else
		printLine(fmt::format("{} ({}): bursts {}, phases outside the window {}; at the end {}",
		                      subject.name, chip.name, totals.bursts, totals.violations,
		                      describe(subject, last)));

	if (totals.neededHertz > 0)
		printNote(fmt::format(
		    "{}: the capture is too coarse for {}; take it again at {} or more, or if it was that fast, say so with --sample-rate",
		    subject.name, chip.name, capture::showRate(totals.neededHertz)));
	if (!totals.pastWasUnknown && (totals.bursts > 0 || subject.startLevel))
		return;
	const bool counts = subject.circuit.dimming == chips::Dimming::SingleWire;
	printNote(fmt::format(
	    "{}: the capture starts mid-way, or has x or z, so the chip's state is unknown until a {}{}",
	    subject.name, counts && !subject.keepsStateAcrossBursts() ? "whole burst" : "shutdown",
	    counts && !subject.startLevel ? "; if you know the level at the start, give --start-level"
	                                  : ""));
}

} // namespace ledpulse::client
