// SPDX-License-Identifier: MIT

// The commands that time single D-Bus calls. Every call follows the same short pause, so that it
// does not wait for the signals of the call before it. Messages are built before the clock starts.
//
// They print a row for each call: its argument, when it was sent, when it was answered, and
// whether the answer was an error.

#include "connection.h"
#include "probe.h"

namespace ledpulse::bench {

namespace {

constexpr Duration pauseBeforeCall = 1ms;

class CallTimer
{
public:
	CallTimer(const std::string &address, std::string path) : bus_(address), path_(std::move(path))
	{
	}

	const Connection &bus() const { return bus_; }

	/// A method that takes no argument ignores \a argument.
	void time(const Method &method, unsigned argument = 0)
	{
		const Message message = bus_.message(path_, method, argument);
		systemClock.sleepUntil(systemClock.now() + pauseBeforeCall);
		samples_.emplace_back(argument, bus_.call(message));
	}

	void print() const
	{
		for (const auto &[argument, call] : samples_)
			fmt::print("{} {} {} {:d}\n", argument, toNs(call.sent), toNs(call.answered),
			           call.refused);
	}

private:
	Connection bus_;
	std::string path_;
	std::vector<std::pair<unsigned, RoundTrip>> samples_;
};

} // namespace

/// Each round is a Ping of the daemon, and then a SetBrightness to a random level.
void timeBrightness(const Names &arguments)
{
	CallTimer timer(arguments[0], arguments[1]);
	RandomLevels levels(timer.bus().maxBrightness(arguments[1]));
	for (uint64_t left = numberIn(arguments[2]); left > 0; left--) {
		timer.time(method::ping);
		timer.time(method::setBrightness, levels.next());
	}
	timer.print();
}

/// Each round is a Strobe, and then a Stop. The command connects and then waits to be started, so
/// that a flood can begin in between.
void timeFlash(const Names &arguments)
{
	CallTimer timer(arguments[0], arguments[1]);
	awaitStart();
	for (uint64_t left = numberIn(arguments[2]); left > 0; left--) {
		timer.time(method::strobe);
		timer.time(method::stop);
	}
	timer.print();
}

} // namespace ledpulse::bench
