// SPDX-License-Identifier: MIT
#include "daemon/bus/argument_limits.h"

#include <cstring>
#include <string>

#include "base/error.h"

namespace ledpulse::daemon {

namespace {

/// The longest pattern has 2048 numbers, which take up to 22 KiB as text.
constexpr size_t maxCallValues = 4096;
constexpr size_t maxCallText = 65536;
constexpr size_t maxCallEntries = 64;
constexpr size_t maxCallDepth = 8;
/// sd-bus repeats an unknown path or property name in its error, so these have a lower limit.
constexpr size_t maxEchoedText = 1024;

struct CallSize {
	size_t values = 0;
	size_t text = 0;
	size_t entries = 0;
	size_t depth = 0;
};

/// Moves past the next value of \a call, or into it, and adds it to \a size. Returns false at the
/// end of the call, and at a value that sd-bus cannot read, where the handler will fail too.
bool measureNext(sd_bus_message *call, CallSize &size)
{
	char type = 0;
	const char *contents = nullptr;
	const int found = sd_bus_message_peek_type(call, &type, &contents);
	if (found <= 0)
		return found == 0 && size.depth-- > 0 && sd_bus_message_exit_container(call) >= 0;

	size.values++;
	if (contents) {
		size.depth++;
		size.entries += type == SD_BUS_TYPE_DICT_ENTRY ? 1 : 0;
		return sd_bus_message_enter_container(call, type, contents) > 0;
	}
	if (type != SD_BUS_TYPE_STRING && type != SD_BUS_TYPE_OBJECT_PATH &&
	    type != SD_BUS_TYPE_SIGNATURE)
		return sd_bus_message_read_basic(call, type, nullptr) > 0;

	const char *text = nullptr;
	if (sd_bus_message_read_basic(call, type, static_cast<void *>(&text)) > 0)
		size.text += strnlen(text, maxCallText + 1);
	else if (type == SD_BUS_TYPE_OBJECT_PATH)
		// The bus has checked its syntax, so it must be over sd-bus's own limit of 64 KiB.
		size.text += maxCallText + 1;
	else
		return false;
	return true;
}

/// Returns the error message for the first limit that \a call exceeds, or an empty string.
std::string exceededLimit(sd_bus_message *call)
{
	const auto tooMuch = [](size_t limit, std::string_view unit, std::string_view hint = {}) {
		return fmt::format("the call has more than {} {}, which is the limit{}", limit, unit, hint);
	};
	if (orEmpty(sd_bus_message_get_path(call)).size() > maxEchoedText)
		return tooMuch(maxEchoedText, "bytes in its object path");

	const bool writesProperty =
	    sd_bus_message_is_method_call(call, "org.freedesktop.DBus.Properties", "Set") > 0;
	for (CallSize size; measureNext(call, size);) {
		if (writesProperty && size.text > maxEchoedText)
			return tooMuch(maxEchoedText, "bytes of text", " for writing a property");
		if (size.text > maxCallText)
			return tooMuch(maxCallText, "bytes of text",
			               "; a name has at most 255 bytes, and a pattern at most 1024 pairs");
		if (size.values > maxCallValues)
			return tooMuch(maxCallValues, "values",
			               "; a pattern has at most 1024 pairs, and an intensity one value for "
			               "each of at most 16 colours");
		if (size.entries > maxCallEntries)
			return tooMuch(maxCallEntries, "dictionary entries");
		if (size.depth > maxCallDepth)
			return tooMuch(maxCallDepth, "levels of nesting");
	}
	return {};
}

int rejectLargeCall(sd_bus_message *message, void * /*data*/, sd_bus_error * /*error*/) noexcept
{
	if (sd_bus_message_is_method_call(message, nullptr, nullptr) <= 0)
		return 0;

	const std::string error = exceededLimit(message);
	sd_bus_message_rewind(message, 1);
	if (error.empty())
		return 0;
	sd_bus_reply_method_errorf(message, SD_BUS_ERROR_INVALID_ARGS, "%s", error.c_str());
	return 1;
}

} // namespace

SlotHandle limitArguments(sd_bus *bus)
{
	sd_bus_slot *filter = nullptr;
	if (const int result = sd_bus_add_filter(bus, &filter, rejectLargeCall, nullptr); result < 0)
		fail("cannot filter the bus: {}", errorText(-result));
	return SlotHandle(filter);
}

} // namespace ledpulse::daemon
