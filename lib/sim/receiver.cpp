// SPDX-License-Identifier: MIT
#include "sim/receiver.h"

#include "sim/counting_receiver.h"
#include "sim/frame_receiver.h"
#include "sim/switched_receiver.h"

namespace ledpulse::sim {

std::unique_ptr<Receiver> makeReceiver(const chips::Circuit &circuit)
{
	if (circuit.usesFrames())
		return std::make_unique<FrameReceiver>(circuit);
	if (circuit.dimming == chips::Dimming::SingleWire)
		return std::make_unique<CountingReceiver>(circuit);
	return std::make_unique<SwitchedReceiver>(circuit);
}

} // namespace ledpulse::sim
