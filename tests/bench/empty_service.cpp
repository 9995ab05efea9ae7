// SPDX-License-Identifier: MIT

// The baseline for memory: an sdbus-c++ service that takes a name and does nothing.

#include <cstdio>

#include "dbus/compat.h"

int main(int argc, char **argv)
try {
	if (argc != 3)
		throw std::invalid_argument("usage: empty-service ADDRESS NAME");

	const auto connection = sdbus::createSessionBusConnectionWithAddress(argv[1]);
	ledpulse::dbus::requestName(*connection, argv[2]);
	connection->enterEventLoop();
	return EXIT_SUCCESS;
} catch (const std::exception &error) {
	(void)std::fprintf(stderr, "empty-service: %s\n", error.what());
	return EXIT_FAILURE;
}
