#include <algorithm>
#include <map>

#include "dbus/client/doctor/checks.h"
#include "dbus/client/interrupts.h"
#include "device/kernel_backend.h"

namespace ledpulse::client {

namespace {

/// The kernel's pins, with a finding for each request.
class NotingBackend final : public device::Backend
{
public:
	NotingBackend(const board::Board &board, Findings &findings) : findings_(findings)
	{
		for (const board::Led &led : board.leds) {
			for (const device::Pin &pin : led.pins)
				optional_[pin.label] = led.optional;
		}
	}

	std::unique_ptr<device::Output> output(const device::Pin &pin,
	                                       const device::OutputConfig &config) override
	{
		return noted<device::Output>(pin, [&] { return kernel_.output(pin, config); });
	}

	std::unique_ptr<device::Input> input(const device::Pin &pin) override
	{
		return noted<device::Input>(pin, [&] { return kernel_.input(pin); });
	}

	std::string canonicalName(const device::Pin &pin) override
	{
		try {
			return kernel_.canonicalName(pin);
		} catch (const std::runtime_error &) {
			return pin.label; // Its request will fail too, and be noted.
		}
	}

	bool failed() const { return failed_; }

private:
	template <typename Handle, typename Request>
	std::unique_ptr<Handle> noted(const device::Pin &pin, Request request)
	{
		try {
			auto handle = request();
			findings_.push_back(
			    {"pin", pin.label, Verdict::Ok, describe(pin) + " is found, free and permitted"});
			return handle;
		} catch (const std::runtime_error &error) {
			const bool awaited =
			    optional_[pin.label] && dynamic_cast<const device::MissingChip *>(&error);
			findings_.push_back(findingOf("pin", pin.label,
			                              awaited ? Verdict::Warning : Verdict::Failed,
			                              error.what(), "see the kernel's log, and " + pin.place));
			failed_ |= !awaited;
			throw;
		}
	}

	device::KernelBackend kernel_;
	Findings &findings_;
	std::map<std::string, bool> optional_;
	bool failed_ = false;
};

bool countsPulses(const board::Led &led)
{
	return led.circuit.dimming == chips::Dimming::SingleWire;
}

/// No supply may rise unless every control pin is low, so the rest are only requested low; or as
/// they are, if they may feed an LED that is kept.
void checkAfterFailure(const board::Board &board, NotingBackend &backend, Findings &findings)
{
	const bool keep = std::ranges::any_of(board.leds, &board::Led::keep);
	for (const board::Supply &supply : board.supplies) {
		const auto tried = [&](const Finding &finding) {
			return finding.check == "pin" && finding.subject == supply.pin.label;
		};
		if (std::ranges::any_of(findings, tried))
			continue;
		try {
			using Start = device::OutputConfig::Start;
			backend.output(supply.pin, {keep ? Start::AsFound : Start::Off});
		} catch (const std::runtime_error &) {
			continue; // The backend has noted it.
		}
	}

	for (const board::Led &led : board.leds) {
		if (countsPulses(led))
			findings.push_back({"timing", led.name, Verdict::Skipped,
			                    "no train is sent until every pin can be had",
			                    "mend the pins, and run doctor again"});
	}
}

} // namespace

void checkUnserved(const board::Board &board, Findings &findings)
{
	checkOwnPriority(board.realtime, findings);
	printNote(std::ranges::any_of(board.leds, countsPulses)
	              ? "trying the lines: the backlights will flicker, and all LEDs end up dark"
	              : "trying the lines: all LEDs end up dark");
	if (std::ranges::any_of(board.leds, &board::Led::keep))
		printNote(R"(an LED with "default_state": "keep" is left as it is found)");

	// A line keeps its level when its owner dies, so Ctrl-C must wait until the wiring is closed.
	const Interrupts interrupts;
	bool stopping = false;
	const auto interrupted = [&] { return stopping = stopping || interrupts.take(); };

	SystemClock clock;
	NotingBackend backend(board, findings);
	std::optional<controller::BoardPins> wiring;
	try {
		wiring.emplace(board, backend, clock);
	} catch (const std::runtime_error &) {
		if (!backend.failed())
			throw;
		return checkAfterFailure(board, backend, findings);
	}

	// Only these lines and the supplies ever rise. No channel is made for a flash.
	for (size_t i = 0; i < board.leds.size() && !interrupted(); i++) {
		const controller::LedPins &wires = (*wiring)[i];
		if (!countsPulses(board.leds[i]) || !wires.absence.empty())
			continue;
		findings.push_back(
		    measureTrains(board.leds[i], *wires.outputs[0], board.realtime, interrupted));
		wires.darken();
	}
	if (stopping)
		fail("interrupted; all LEDs are dark");
}

} // namespace ledpulse::client
