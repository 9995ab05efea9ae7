// SPDX-License-Identifier: MIT
#include "daemon/bus/objects/torch.h"

namespace ledpulse::daemon {

TorchInterface::TorchInterface(Bus &bus, const std::string &path, flash::FlashLed &led)
    : Interface(bus, path), led_(led),
      changes_(bus, getObject(), INTERFACE_NAME, led,
               {{"Active", [&led] { return uint64_t{led.torchActive()}; }},
                {"EndReason", [&led] { return std::string(led.torchEndReason()); }}})
{
}

void TorchInterface::On(sdbus::Result<> &&call, uint32_t milliseconds)
{
	withBusErrors([&] {
		led_.torchOn(std::chrono::milliseconds(milliseconds), replyTo(std::move(call)), caller());
	});
	bus_.peers().cancel(led_.config().name);
}

void TorchInterface::Hold(sdbus::Result<> &&call)
{
	const std::string holder = caller();
	bus_.peers().track(holder, led_.config().name,
	                   [this, holder, done = replyTo(std::move(call))](
	                       PeerTracker::Outcome outcome) { hold(holder, outcome, done); });
}

void TorchInterface::Release(sdbus::Result<> &&call)
{
	bus_.peers().cancel(led_.config().name, caller());
	led_.releaseTorch(caller(), replyTo(std::move(call)));
}

void TorchInterface::Off(sdbus::Result<> &&call)
{
	led_.torchOff(replyTo(std::move(call)));
	bus_.peers().cancel(led_.config().name);
}

void TorchInterface::hold(const std::string &holder, PeerTracker::Outcome outcome,
                          const led::Completion &done)
{
	replyOnError(done, [&] {
		requireTracked(outcome, led_.config().name, "the hold was ended before it was lit");
		led_.hold(holder, done);
	});
}

} // namespace ledpulse::daemon
