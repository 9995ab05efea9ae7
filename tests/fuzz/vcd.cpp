// SPDX-License-Identifier: MIT

// Every change that VcdReader accepts must be valid input for a Receiver.

#include <cmath>
#include <sstream>

#include "board/catalog.h"
#include "capture/vcd_reader.h"
#include "fuzz.h"
#include "sim/receiver.h"

using namespace ledpulse;

void fuzz(std::string_view input)
{
	static const chips::Circuit circuit{.chip = board::Catalog().find("g5920"),
	                                    .fullMicroamps = 20000};
	const auto receiver = sim::makeReceiver(circuit);

	std::istringstream stream{std::string(input)};
	capture::VcdReader reader(stream);
	Time last;
	while (const auto change = reader.next()) {
		require(change->time >= last && std::isfinite(change->value.value_or(0)));
		last = change->time;
		receiver->input(last, 0, change->value.value_or(0));
	}
	require(receiver->currentAt(reader.now()).value_or(0) <= circuit.fullMicroamps);
}
