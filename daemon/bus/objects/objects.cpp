// SPDX-License-Identifier: MIT
#include "daemon/bus/objects/objects.h"

#include "daemon/bus/objects/flash.h"
#include "daemon/bus/objects/group.h"
#include "daemon/bus/objects/led.h"
#include "daemon/bus/objects/manager.h"
#include "daemon/bus/objects/multicolor.h"
#include "daemon/bus/objects/simulation.h"
#include "daemon/bus/objects/torch.h"

namespace ledpulse::daemon {

Objects::Objects(Bus &bus, const board::Board &board, const controller::Controller &controller,
                 led::Groups &groups, const Threads &threads, const sim::Backend *pins,
                 capture::Recorder *recorder)
{
	interfaces_.push_back(std::make_shared<ManagerInterface>(bus, board, threads, pins != nullptr));

	for (size_t index = 0; index < controller.leds().size(); index++) {
		led::Led &led = *controller.leds()[index];
		if (led.config().component)
			continue;
		const std::string path = dbus::ledPath(led.config().name);

		interfaces_.push_back(std::make_shared<LedInterface>(bus, path, led));
		if (auto *flash = dynamic_cast<flash::FlashLed *>(&led)) {
			if (led.config().flash.hasTorch)
				interfaces_.push_back(std::make_shared<TorchInterface>(bus, path, *flash));
			interfaces_.push_back(std::make_shared<FlashInterface>(bus, path, *flash));
		}
		if (auto *multicolor = dynamic_cast<led::MulticolorLed *>(&led))
			interfaces_.push_back(std::make_shared<MulticolorInterface>(bus, path, *multicolor));
		if (pins)
			interfaces_.push_back(
			    std::make_shared<SimulationInterface>(bus, path, board, index, *recorder, *pins));
	}
	for (led::Group &group : groups.all())
		interfaces_.push_back(std::make_shared<GroupInterface>(bus, group));
}

} // namespace ledpulse::daemon
