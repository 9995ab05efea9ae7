#pragma once

#include "capture/recorder.h"
#include "daemon/bus/bus.h"
#include "daemon/threads.h"
#include "led/group.h"
#include "sim/backend.h"

namespace ledpulse::daemon {

/// Keeps the manager, every LED and every group on the bus.
class Objects
{
public:
	/// \a pins is null unless the chips are simulated, and then there is a \a recorder.
	Objects(Bus &bus, Timers &timers, const board::Board &board,
	        const controller::Controller &controller, led::Groups &groups, const Threads &threads,
	        const sim::Backend *pins, capture::Recorder *recorder);

private:
	std::vector<std::shared_ptr<void>> interfaces_;
};

} // namespace ledpulse::daemon
