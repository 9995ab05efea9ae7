// SPDX-License-Identifier: MIT

// The commands that keep the daemon busy. Each prints how many calls it made, and how many of them
// were answered with an error.

#include <algorithm>
#include <array>
#include <utility>

#include <poll.h>
#include <unistd.h>

#include "connection.h"
#include "dbus/names.h"
#include "probe.h"

namespace ledpulse::bench {

namespace {

struct FloodKind {
	std::string_view name;
	/// Whether the call is GetManagedObjects. Otherwise it is SetBrightness.
	bool listsObjects = false;
	bool wantsReplies = true;
	bool readsReplies = true;
};

constexpr std::array<FloodKind, 4> floodKinds{{
    {.name = "set"},
    {.name = "set-no-reply", .wantsReplies = false},
    {.name = "objects", .listsObjects = true},
    {.name = "objects-unread", .listsObjects = true, .readsReplies = false},
}};

struct Tally {
	uint64_t sent = 0;
	uint64_t refused = 0;
};

void readReplies(const Connection &bus, Tally &tally)
{
	for (sd_bus_message *next = nullptr; checkBus(sd_bus_process(bus.get(), &next)) > 0;) {
		const Message reply(std::exchange(next, nullptr), sd_bus_message_unref);
		if (reply && sd_bus_message_is_method_error(reply.get(), nullptr) > 0)
			tally.refused++;
	}
}

} // namespace

/// Sends calls as fast as the bus takes them, until the standard input ends.
void flood(const Names &arguments)
{
	const auto *kind = std::ranges::find(floodKinds, arguments[1], &FloodKind::name);
	if (kind == floodKinds.end())
		fail("{} is no kind of flood", quote(arguments[1]));

	const Connection bus(arguments[0]);
	std::vector<std::pair<std::string, RandomLevels>> leds;
	for (const std::string &path : Names(arguments.begin() + 2, arguments.end()))
		leds.emplace_back(path, RandomLevels(bus.maxBrightness(path)));
	sayReady();

	// A call is sent only when the socket has room, or the flood would pile up in this process.
	const auto events = static_cast<short>(POLLOUT | (kind->readsReplies ? POLLIN : 0));
	std::array<pollfd, 2> fds{{{sd_bus_get_fd(bus.get()), events, 0}, {STDIN_FILENO, POLLIN, 0}}};
	const auto &[socket, input] = fds;

	Tally tally;
	while (poll(fds.data(), fds.size(), -1) > 0 && !input.revents) {
		if (socket.revents & POLLHUP)
			fail("the bus has disconnected the flood");
		if (socket.revents & POLLIN)
			readReplies(bus, tally);
		if (!(socket.revents & POLLOUT))
			continue;

		auto &[path, levels] = leds[static_cast<size_t>(tally.sent++ % leds.size())];
		const Message call = kind->listsObjects
		                         ? bus.message(dbus::managerPath, method::getObjects)
		                         : bus.message(path, method::setBrightness, levels.next());
		// sd-bus sets NO_REPLY_EXPECTED on a call that is sent without asking for its cookie.
		uint64_t cookie = 0;
		checkBus(sd_bus_send(bus.get(), call.get(), kind->wantsReplies ? &cookie : nullptr));
	}
	fmt::print("{} {}\n", tally.sent, tally.refused);
}

/// Makes calls of several kinds, one at a time. One in eight asks for a level that is out of range.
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
