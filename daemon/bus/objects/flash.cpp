// SPDX-License-Identifier: MIT
#include "daemon/bus/objects/flash.h"

#include <cmath>

namespace ledpulse::daemon {

namespace {

using std::chrono::microseconds;

/// Clamps a value that is too large for Duration, which would otherwise become negative.
Duration saturated(uint64_t nanoseconds)
{
	return Duration(std::min(nanoseconds, toNs(never)));
}

const char *nameOf(flash::Shot::Outcome outcome)
{
	static constexpr std::array names{"done", "stopped", "missed"};
	return names.at(static_cast<size_t>(outcome));
}

} // namespace

FlashInterface::FlashInterface(Bus &bus, const std::string &path, flash::FlashLed &led)
    : Interface(bus, path), led_(led),
      changes_(bus, getObject(), INTERFACE_NAME, led,
               {{"Strobing", [&led] { return uint64_t{led.strobing()}; }},
                {"ReadyAtNs", [&led] { return toNs(led.readyAt()); }},
                {"Interlock", [&led] { return led.interlock(); }}})
{
	led.shotLog().onShot = [this](uint32_t id, const flash::Shot &shot) {
		if (!bus_.congested())
			sendIfPossible(
			    [&] { emitStrobed(id, toNs(shot.on), toNs(shot.off), nameOf(shot.outcome)); });
	};
	led.shotLog().onBatch = [this](const flash::ShotLog::Batch &batch) { emitBatch(batch); };
}

void FlashInterface::emitBatch(const flash::ShotLog::Batch &batch)
{
	// A client can detect a dropped batch from `first` in the next one, so the last is never
	// dropped.
	if (bus_.congested() && !batch.end)
		return;

	std::vector<sdbus::Struct<uint64_t, uint64_t, uint64_t, std::string>> shots;
	shots.reserve(batch.shots.size());
	for (const flash::Shot &shot : batch.shots)
		shots.emplace_back(toNs(shot.due), toNs(shot.on), toNs(shot.off), nameOf(shot.outcome));
	sendIfPossible([&] {
		emitReported(batch.id, batch.first, shots, batch.missed, batch.end ? batch.end : "");
	});
}

void FlashInterface::Strobe(sdbus::Result<uint32_t, uint64_t> &&call, uint32_t durationUs)
{
	const auto results = [this] { return std::tuple(led_.requestId(), toNs(led_.litAt())); };
	withBusErrors([&] {
		led_.strobe(microseconds(durationUs), replyTo(std::move(call), results), caller());
	});
}

uint32_t FlashInterface::StrobeAt(const uint64_t &startNs, const uint32_t &durationUs,
                                  const uint32_t &count, const uint32_t &periodUs)
{
	const Time start(saturated(startNs));
	return withBusErrors([&] {
		return led_.strobeAt(start, microseconds(durationUs), count, microseconds(periodUs),
		                     caller());
	});
}

void FlashInterface::Arm(sdbus::Result<uint32_t> &&call, uint32_t delayUs, uint32_t durationUs,
                         uint32_t count)
{
	const auto results = [this] { return std::tuple(led_.requestId()); };
	withBusErrors([&] {
		led_.arm(microseconds(delayUs), microseconds(durationUs), count,
		         replyTo(std::move(call), results), caller());
	});
}

void FlashInterface::Follow(sdbus::Result<uint32_t> &&call, uint32_t delayUs, uint32_t durationUs)
{
	onceTracked(std::move(call), [=, this](const std::string &owner, const led::Completion &done) {
		led_.followTrigger(owner, microseconds(delayUs), microseconds(durationUs), done);
	});
}

void FlashInterface::Repeat(sdbus::Result<uint32_t> &&call, uint64_t startNs, uint32_t durationUs,
                            uint64_t periodNs)
{
	onceTracked(std::move(call), [=, this](const std::string &owner, const led::Completion &done) {
		led_.repeat(owner, Time(saturated(startNs)), microseconds(durationUs), saturated(periodNs));
		if (done)
			done(nullptr);
	});
}

/// Runs \a request, which starts an endless series of shots, once PeerTracker tracks its caller.
/// The request is rejected if anything has stopped the flash's shots in the meantime.
void FlashInterface::onceTracked(sdbus::Result<uint32_t> &&call, Request request)
{
	const std::string owner = caller();
	const auto done = replyTo(std::move(call), [this] { return std::tuple(led_.requestId()); });
	const uint64_t stops = led_.stopCount();

	bus_.peers().track(
	    owner, trackerKey(), [=, this, request = std::move(request)](PeerTracker::Outcome outcome) {
		    replyOnError(done, [&] {
			    // ledpulsectl and the Python module recognise this error by its words.
			    requireTracked(led_.stopCount() == stops ? outcome
			                                             : PeerTracker::Outcome::Cancelled,
			                   led_.config().name, "the shots were stopped before they began");
			    request(owner, done);
		    });
	    });
}

void FlashInterface::Move(const uint32_t &id, const uint64_t &startNs, const uint32_t &durationUs,
                          const uint64_t &periodNs)
{
	withBusErrors([&] {
		led_.move(caller(), id, Time(saturated(startNs)), microseconds(durationUs),
		          saturated(periodNs));
	});
}

void FlashInterface::Cancel(sdbus::Result<> &&call, uint32_t id)
{
	if (id == 0)
		bus_.peers().cancel(trackerKey(), caller());
	led_.cancel(caller(), id, replyTo(std::move(call)));
}

void FlashInterface::Stop(sdbus::Result<> &&call)
{
	led_.stop(replyTo(std::move(call)));
}

uint32_t FlashInterface::MaxTimeoutUs()
{
	return static_cast<uint32_t>(led_.config().flash.maxTimeout / 1us);
}

uint32_t FlashInterface::FlashMicroamps()
{
	const chips::Circuit &circuit = led_.config().circuit;
	return circuit.currentKnown ? static_cast<uint32_t>(std::llround(circuit.flashMicroamps)) : 0;
}

uint32_t FlashInterface::TriggerLatencyUs()
{
	return static_cast<uint32_t>(std::chrono::ceil<microseconds>(led_.triggerLatency()).count());
}

} // namespace ledpulse::daemon
