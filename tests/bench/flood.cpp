// Clients that keep the daemon busy. Each prints how many calls it made, and how many were refused.

#include <algorithm>
#include <array>
#include <utility>

#include <poll.h>

#include "connection.h"
#include "dbus/names.h"
#include "probe.h"

namespace ledpulse::bench {

namespace {

struct FloodKind {
	std::string_view name;
	/// GetManagedObjects, and not SetBrightness.
	bool listsObjects = false;
	bool wantsReplies = true;
	bool readsReplies = true;
	uint64_t mostUnanswered = UINT64_MAX;
};

constexpr std::array<FloodKind, 5> floodKinds{{
    {.name = "set"},
    {.name = "set-no-reply", .wantsReplies = false},
    // Under the system bus's limit of 128, so that no time goes into calls that the bus refuses.
    {.name = "set-paced", .mostUnanswered = 120},
    {.name = "objects", .listsObjects = true},
    {.name = "objects-unread", .listsObjects = true, .readsReplies = false},
}};

struct Tally {
	uint64_t sent = 0;
	uint64_t answered = 0;
	uint64_t refused = 0;
};

void readReplies(const Connection &bus, Tally &tally)
{
	for (sd_bus_message *next = nullptr; checkBus(sd_bus_process(bus.get(), &next)) > 0;) {
		const Message reply(std::exchange(next, nullptr), sd_bus_message_unref);
		if (reply && !sd_bus_message_is_signal(reply.get(), nullptr, nullptr)) {
			tally.answered++;
			tally.refused += sd_bus_message_is_method_error(reply.get(), nullptr) > 0;
		}
	}
}

} // namespace

void flood(const Names &arguments)
{
	const auto *kind = std::ranges::find(floodKinds, arguments[1], &FloodKind::name);
	if (kind == floodKinds.end())
		fail("{} is no kind of flood", quote(arguments[1]));

	const Connection bus(arguments[0]);
	std::vector<std::pair<std::string, RandomLevels>> leds;
	for (const std::string &path : Names(arguments.begin() + 3, arguments.end()))
		leds.emplace_back(path, RandomLevels(bus.maxBrightness(path)));
	awaitStart();

	Tally tally;
	const Time end = systemClock.now() + std::chrono::milliseconds(numberIn(arguments[2]));
	while (systemClock.now() < end) {
		// Only what the socket takes is sent, or the flood would pile up in this process.
		const bool maySend = tally.sent - tally.answered < kind->mostUnanswered;
		const int events = (maySend ? POLLOUT : 0) | (kind->readsReplies ? POLLIN : 0);
		pollfd socket{sd_bus_get_fd(bus.get()), static_cast<short>(events), 0};
		poll(&socket, 1, 10);

		if (socket.revents & POLLIN)
			readReplies(bus, tally);
		if (!(socket.revents & POLLOUT))
			continue;

		auto &[path, levels] = leds[static_cast<size_t>(tally.sent++ % leds.size())];
		const Message call = kind->listsObjects
		                         ? bus.message(dbus::managerPath, method::getObjects)
		                         : bus.message(path, method::setBrightness, levels.next());
		// sd-bus marks a call whose cookie nobody takes as wanting no reply.
		uint64_t cookie = 0;
		checkBus(sd_bus_send(bus.get(), call.get(), kind->wantsReplies ? &cookie : nullptr));
	}
	fmt::print("{} {}\n", tally.sent, tally.refused);
}

/// Calls of several kinds, one at a time. One in eight asks for a level that must be refused.
void mixedCalls(const Names &arguments)
{
	const Connection bus(arguments[0]);
	const std::string &backlight = arguments[1];
	const std::string &flash = arguments[2];
	const unsigned maxLevel = bus.maxBrightness(backlight);
	RandomLevels levels(maxLevel);

	Tally tally;
	const auto call = [&](const Message &message) {
		tally.sent++;
		tally.refused += bus.call(message).refused;
	};
	for (const uint64_t calls = numberIn(arguments[3]); tally.sent < calls;) {
		call(bus.message(backlight, method::fade, levels.next(), 100U));
		for (int i = 0; i < 3; i++)
			call(bus.message(backlight, method::setBrightness, levels.next()));
		call(bus.message(backlight, method::setBrightness, maxLevel + 1));
		call(bus.message(backlight, method::getAll, "io.ledpulse1.Led"));
		call(bus.message(flash, method::strobe, 0U));
		call(bus.message(flash, method::stop));
	}
	fmt::print("{} {}\n", tally.sent, tally.refused);
}

} // namespace ledpulse::bench
