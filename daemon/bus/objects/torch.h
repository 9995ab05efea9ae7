// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/objects/change_signal.h"
#include "daemon/bus/objects/interface.h"
#include "dbus/torch_adaptor.h"
#include "flash/flash_led.h"

namespace ledpulse::daemon {

class TorchInterface final : public Interface<io::ledpulse1::Torch_adaptor>
{
public:
	TorchInterface(Bus &bus, const std::string &path, flash::FlashLed &led);

private:
	void On(sdbus::Result<> &&call, uint32_t milliseconds) override;
	void Hold(sdbus::Result<> &&call) override;
	void Release(sdbus::Result<> &&call) override;
	void Off(sdbus::Result<> &&call) override;
	bool Active() override { return led_.torchActive(); }
	std::string EndReason() override { return led_.torchEndReason(); }

	void hold(const std::string &holder, PeerTracker::Outcome outcome, const led::Completion &done);

	flash::FlashLed &led_;
	ChangeSignal changes_;
};

} // namespace ledpulse::daemon
