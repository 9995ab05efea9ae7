// SPDX-License-Identifier: MIT

// An interlock may allow the flash only if strtod() also finds a number within the bounds in the
// sensor's file. The reason for a trip must be printable, so that D-Bus can carry it.

#include "flash/interlock.h"

#include "base/printable.h"
#include "fuzz.h"

using namespace ledpulse;

void fuzz(std::string_view input)
{
	const board::Interlock interlock{"/sensor", 80000, -5000};
	const std::string reason = flash::whyTripped(interlock, input);
	require(printable(reason) == reason);
	if (!reason.empty())
		return;

	const std::string text(input);
	char *end = nullptr;
	const double value = strtod(text.c_str(), &end);
	const auto length = static_cast<size_t>(end - text.c_str());
	require(length > 0 && text.find_first_not_of(" \t\r\n", length) == std::string::npos);
	require(value >= -5000 && value <= 80000);
}
