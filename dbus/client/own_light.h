// SPDX-License-Identifier: MIT
#pragma once

#include "dbus/client/remote_led.h"

namespace ledpulse::client {

class PendingCall;

/// Ends the torch or the shots that this process requests while the object exists, on an interrupt
/// or when the verb fails. It calls Torch.Release or Flash.Cancel(0). Neither can end another
/// client's light, and neither needs the reply to the request.
class OwnLight
{
public:
	/// \a outlivesProgram is for a verb that normally returns while the light is still on.
	OwnLight(const RemoteLed &led, Light light, bool outlivesProgram);
	OwnLight(const OwnLight &) = delete;
	OwnLight &operator=(const OwnLight &) = delete;
	~OwnLight();

	/// The verb calls this when it has succeeded. After an interrupt, it waits until the daemon has
	/// ended the light, and throws if the daemon could not.
	void finish();

private:
	void requestEnd();

	const RemoteLed &led_;
	Light light_;
	bool outlivesProgram_;
	bool finished_ = false;
	std::unique_ptr<PendingCall> end_;
};

} // namespace ledpulse::client
