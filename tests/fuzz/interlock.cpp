// Whatever a sensor's file holds, the flash is allowed only if the C library too finds a number in
// it that is within the bounds. Any other reason can be sent on the bus.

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
