// SPDX-License-Identifier: MIT

// A state file that is accepted must survive being saved again.

#include "daemon/state/state_file.h"
#include "fuzz.h"

using namespace ledpulse::daemon;

void fuzz(std::string_view input)
{
	const State state = parseState(input, "state.json");
	try {
		require(parseState(formatState(state), "state.json") == state);
	} catch (const std::runtime_error &) {
		abort();
	}
}
