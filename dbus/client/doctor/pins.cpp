// SPDX-License-Identifier: MIT
#include <algorithm>
#include <map>

#include "dbus/client/doctor/checks.h"
#include "dbus/client/interrupts.h"
#include "device/kernel_backend.h"

namespace ledpulse::client {

namespace {

/// Wraps KernelBackend, and records a finding for each pin that is requested.
class RecordingBackend final : public device::Backend
{
public:
	RecordingBackend(const board::Board &board, Findings &findings) : findings_(findings)
	{
		for (const board::Led &led : board.leds) {
			for (const device::Pin &pin : led.pins)
				optional_[pin.label] = led.optional;
		}
	}

	std::unique_ptr<device::Output> output(const device::Pin &pin,
	                                       const device::OutputConfig &config) override
	{
		return recordRequest<device::Output>(pin, [&] { return kernel_.output(pin, config); });
	}

	std::unique_ptr<device::Input> input(const device::Pin &pin) override
	{
		return recordRequest<device::Input>(pin, [&] { return kernel_.input(pin); });
	}

	std::string canonicalName(const device::Pin &pin) override
	{
		try {
			return kernel_.canonicalName(pin);
		} catch (const std::runtime_error &) {
			return pin.label; // Requesting the pin will fail too, and record the error.
		}
	}

	bool failed() const { return failed_; }

private:
	template <typename Handle, typename Request>
	std::unique_ptr<Handle> recordRequest(const device::Pin &pin, Request request)
	{
		try {
			auto handle = request();
			findings_.push_back(
			    {"pin", pin.label, Verdict::Ok, describe(pin) + " is found, free and permitted"});
			return handle;
		} catch (const std::runtime_error &error) {
			const bool mayAppearLater =
			    optional_[pin.label] && dynamic_cast<const device::MissingChip *>(&error);
			findings_.push_back(findingOf("pin", pin.label,
			                              mayAppearLater ? Verdict::Warning : Verdict::Failed,
			                              error.what(), "see the kernel's log, and " + pin.place));
			failed_ |= !mayAppearLater;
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

/// Checks the remaining supply pins after a pin request has failed. A supply must not be enabled
/// unless every control pin is low, so these pins are requested as off. If the board has an LED
/// with "default_state": "keep", they keep their levels instead, since they may feed that LED.
void checkAfterFailure(const board::Board &board, RecordingBackend &backend, Findings &findings)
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
			continue; // The backend has recorded the error.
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

void checkWithoutDaemon(const board::Board &board, Findings &findings)
{
	checkOwnPriority(board.realtime, findings);
	printNote(std::ranges::any_of(board.leds, countsPulses)
	              ? "trying the lines: the backlights will flicker, and all LEDs end up dark"
	              : "trying the lines: all LEDs end up dark");
	if (std::ranges::any_of(board.leds, &board::Led::keep))
		printNote(R"(an LED with "default_state": "keep" is left as it is found)");

	// A line keeps its level when its owner dies, so Ctrl-C must wait until boardPins is destroyed.
	deferInterrupts({});
	const auto interrupted = [] { return deferredSignal() != 0; };

	SystemClock clock;
	RecordingBackend backend(board, findings);
	std::optional<controller::BoardPins> boardPins;
	try {
		boardPins.emplace(board, backend, clock);
	} catch (const std::runtime_error &) {
		if (!backend.failed())
			throw;
		return checkAfterFailure(board, backend, findings);
	}

	// Only single-wire dimming lines and the supplies are driven high, so a flash never lights.
	for (size_t i = 0; i < board.leds.size() && !interrupted(); i++) {
		const controller::LedPins &ledPins = (*boardPins)[i];
		if (!countsPulses(board.leds[i]) || !ledPins.missingReason.empty())
			continue;
		findings.push_back(
		    measureTrains(board.leds[i], *ledPins.outputs[0], board.realtime, interrupted));
		ledPins.darken();
	}
	if (interrupted())
		fail("interrupted; all LEDs are dark");
}

} // namespace ledpulse::client
