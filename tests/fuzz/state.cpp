// SPDX-License-Identifier: MIT

// A state file that is accepted must survive being saved again.

#include "daemon/state/state_file.h"
#include "fuzz.h"

using namespace ledpulse::daemon;

void fuzz(std::string_view input)
{
	ledpulse::Names warnings;
	const State state = parseState(input, "state.json", warnings);
	warnings.clear();
	try {
		require(parseState(formatState(state), "state.json", warnings) == state);
		require(warnings.empty());
	} catch (const std::runtime_error &) {
		abort();
	}
}
