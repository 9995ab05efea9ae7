// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/objects/change_signal.h"
#include "daemon/bus/objects/interface.h"
#include "dbus/group_adaptor.h"
#include "dbus/names.h"
#include "led/group.h"

namespace ledpulse::daemon {

class GroupInterface final : public Interface<io::ledpulse1::Group_adaptor>
{
public:
	GroupInterface(Bus &bus, led::Group &group)
	    : Interface(bus, dbus::groupPath(group.config().name)), group_(group),
	      changes_(bus, getObject(), INTERFACE_NAME,
	               {{"Asserted", [&group] { return uint64_t{group.asserted()}; }}})
	{
		group.observe([this] { changes_.check(false); });
	}

private:
	bool Asserted() override { return group_.asserted(); }
	void Asserted(const bool &value) override { group_.setAsserted(value); }

	std::string Name() override { return group_.config().name; }
	int32_t Priority() override { return group_.config().priority; }
	uint32_t TimeoutMs() override { return static_cast<uint32_t>(group_.config().timeout / 1ms); }
	Names Leds() override { return group_.ledNames(); }

	led::Group &group_;
	ChangeSignal changes_;
};

} // namespace ledpulse::daemon
