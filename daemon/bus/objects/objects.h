// SPDX-License-Identifier: MIT
#pragma once

#include "capture/recorder.h"
#include "daemon/bus/bus.h"
#include "daemon/threads.h"
#include "led/group.h"
#include "sim/backend.h"

namespace ledpulse::daemon {

/// Exports the manager, every LED and every group as D-Bus objects.
class Objects
{
public:
	/// \a pins is null unless the chips are simulated. If \a pins is set, \a recorder must be set
	/// too.
	Objects(Bus &bus, const board::Board &board, const controller::Controller &controller,
	        led::Groups &groups, const Threads &threads, const sim::Backend *pins,
	        capture::Recorder *recorder);

private:
	std::vector<std::shared_ptr<void>> interfaces_;
};

} // namespace ledpulse::daemon
