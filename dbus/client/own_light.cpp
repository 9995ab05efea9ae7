// SPDX-License-Identifier: MIT
#include "dbus/client/own_light.h"

#include <csignal>

#include "dbus/client/interrupts.h"
#include "dbus/client/pending_call.h"

namespace ledpulse::client {

OwnLight::OwnLight(const RemoteLed &led, Light light, bool outlivesProgram)
    : led_(led), light_(light), outlivesProgram_(outlivesProgram)
{
	deferInterrupts([this] { requestEnd(); });
}

OwnLight::~OwnLight()
{
	if (!finished_) {
		try {
			requestEnd();
			end_->wait(std::chrono::steady_clock::now() + daemonGrace);
		} catch (const std::exception &) { // NOLINT(bugprone-empty-catch)
			// The verb is already failing, and its own error says more.
		}
	}
	deferInterrupts({});

	// A closed pipe kills this program as it would any other, and so does an interrupt of a verb
	// that does not run until it is interrupted.
	if (deferredSignal() == SIGPIPE || (outlivesProgram_ && end_ && deferredSignal()))
		raiseDeferredSignal();
}

void OwnLight::finish()
{
	finished_ = true;
	if (!deferredSignal())
		return;
	end_->wait();
	if (outlivesProgram_)
		failWith(Status::Fault, "the request was interrupted");
}

void OwnLight::requestEnd()
{
	if (end_)
		return;
	end_ = light_ == Light::Torch ? led_.send(torchInterface, "Release", "")
	                              : led_.send(flashInterface, "Cancel", "u", uint32_t{0});
}

} // namespace ledpulse::client
