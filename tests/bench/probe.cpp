// SPDX-License-Identifier: MIT
#include "probe.h"

#include <array>

#include <sys/prctl.h>

#include "realtime/memory.h"
#include "realtime/policy.h"

namespace {

using namespace ledpulse;
using namespace ledpulse::bench;

struct Command {
	std::string_view name;
	std::string_view usage;
	size_t minArguments;
	void (*run)(const Names &);
};

constexpr std::array<Command, 8> commands{{
    {"levels", "BOARD CHANGES", 2, checkLevels},
    {"brightness", "ADDRESS PATH ROUNDS", 3, timeBrightness},
    {"flash", "ADDRESS PATH ROUNDS", 3, timeFlash},
    {"flood", "ADDRESS KIND PATH...", 3, flood},
    {"mixed", "ADDRESS BACKLIGHT_PATH FLASH_PATH CALLS", 4, mixedCalls},
    {"sensor", "PRIORITY FRAMES PERIOD_NS (EVENTS ABI FIRST_NS)...", 6, simulateSensor},
    {"periodic", "PRIORITY LINE LENGTH_NS FIRST_NS PERIOD_NS", 5, pulsePeriodically},
    {"triggered", "PRIORITY LINE LENGTH_NS TRIGGER_LINE DELAY_NS", 5, pulseOnTrigger},
}};

} // namespace

void ledpulse::bench::becomeRealtime(const std::string &priority)
{
	realtime::lockMemory();
	realtime::enterRealtime(static_cast<int>(numberIn(priority)));
}

void ledpulse::bench::sayReady()
{
	fmt::print("ready\n");
	checked(std::fflush(stdout), "fflush");
}

void ledpulse::bench::awaitStart()
{
	sayReady();
	while (std::getchar() != EOF) {
	}
}

int main(int argc, char **argv)
try {
	// The daemon does the same. Otherwise each sleep of an ordinary thread may be 50 us longer.
	prctl(PR_SET_TIMERSLACK, 1UL);

	for (const Command &command : commands) {
		if (static_cast<size_t>(argc) >= 2 + command.minArguments && command.name == argv[1]) {
			command.run(Names(argv + 2, argv + argc));
			return EXIT_SUCCESS;
		}
	}
	for (const Command &command : commands)
		fmt::print(stderr, "usage: probe {} {}\n", command.name, command.usage);
	return 2;
} catch (const std::exception &error) {
	(void)std::fprintf(stderr, "probe: %s\n", error.what());
	return EXIT_FAILURE;
}
