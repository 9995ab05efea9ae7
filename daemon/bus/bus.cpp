// SPDX-License-Identifier: MIT
#include "daemon/bus/bus.h"

#include <sys/socket.h>
#include <systemd/sd-id128.h>

#include "base/error.h"
#include "daemon/bus/argument_limits.h"
#include "dbus/names.h"

namespace ledpulse::daemon {

namespace {

/// Handling several messages per iteration of the event loop spreads its overhead during a flood.
constexpr unsigned messagesPerIteration = 32;
/// flooded() is true from floodMessages messages in a row until floodPause after the last of them.
constexpr unsigned floodMessages = 8;
constexpr Duration floodPause = 20ms;
/// The threshold of congested(). It is well above the number of signals that one request causes.
constexpr uint64_t maxUnsent = 4096;

/// With sd-bus's default of 8 MiB, the reply to a request could wait behind 8 MiB of other replies.
constexpr int sendBufferSize = 64 << 10;

/// The timeout of the blocking calls at start-up, and of a NameWatch's AddMatch.
constexpr auto driverTimeout = 5s;
constexpr Duration flushTimeout = 250ms;

} // namespace

Bus::Bus(const std::string &address, EventLoop &loop,
         std::function<void(const std::string &)> onLost)
    : connection_(dbus::connect(address)), underlying_(dbus::underlyingBus(*connection_)),
      timers_(loop.timers()), argumentLimits_(limitArguments(underlying_)), reads_(underlying_),
      peers_(underlying_), onLost_(std::move(onLost)),
      watch_(loop, dbus::pollRequest(*connection_).fd, [this] { dispatch(); }),
      timer_(loop.timers(), [this] { dispatch(); })
{
	connection_->setMethodCallTimeout(driverTimeout);
	setsockopt(sd_bus_get_fd(underlying_), SOL_SOCKET, SO_SNDBUF, &sendBufferSize,
	           sizeof(sendBufferSize));
	loop.beforeWaiting([this] { prepare(); });

	// libsystemd caches the ID. Reading it now keeps the first GetMachineId from blocking on the
	// disk.
	sd_id128_t machine{};
	sd_id128_get_machine(&machine);
}

Bus::~Bus()
{
	// The objects have been destroyed, so ignore further calls. The bus fails them when we
	// disconnect.
	const auto ignore = [](sd_bus_message *, void *, sd_bus_error *) { return 1; };
	sd_bus_add_filter(underlying_, nullptr, ignore, nullptr);

	const Time deadline = timers_.now() + flushTimeout;
	pollfd output{sd_bus_get_fd(underlying_), POLLOUT, 0};
	while (unsent() > 0) {
		const auto left = static_cast<int>((deadline - timers_.now()) / 1ms);
		if (left <= 0 || poll(&output, 1, left) <= 0 || sd_bus_process(underlying_, nullptr) < 0)
			break;
	}
	// Close the connection here, because sdbus-c++ would flush it without a timeout.
	sd_bus_close(underlying_);
}

void Bus::claimName()
{
	try {
		dbus::requestName(*connection_, dbus::serviceName);
	} catch (const sdbus::Error &error) {
		if (error.getName() == "org.freedesktop.DBus.Error.AccessDenied")
			fail("the bus policy does not let uid {} own {}; install io.ledpulse1.conf in "
			     "/usr/share/dbus-1/system.d, and run as root or as the user ledpulsed",
			     geteuid(), dbus::serviceName);
		if (const std::string owner = ownerOf(dbus::serviceName); !owner.empty())
			fail("the bus name {} is already taken, by {}; stop the other ledpulsed",
			     dbus::serviceName, owner);
		fail("cannot take the bus name {}: {}", dbus::serviceName, error.getMessage());
	}
}

void Bus::stopDispatching()
{
	listening_ = false;
	watch_.disable();
	timer_.stop();
}

bool Bus::replyExpected() const
{
	return sd_bus_message_get_expect_reply(sd_bus_get_current_message(underlying_)) > 0;
}

bool Bus::flooded() const
{
	return timers_.now() < lastFloodAt_ + floodPause;
}

bool Bus::congested() const
{
	return unsent() >= maxUnsent;
}

std::string Bus::ownerOf(const std::string &name)
{
	std::string owner;
	try {
		dbus::makeProxy(*connection_, driverName, driverPath)
		    ->callMethod("GetNameOwner")
		    .onInterface(driverName)
		    .withArguments(name)
		    .storeResultsTo(owner);
	} catch (const sdbus::Error &) {
		return {};
	}
	return owner;
}

template <typename Action>
void Bus::unlessLost(Action action)
{
	try {
		if (listening_)
			action();
	} catch (const sdbus::Error &error) {
		stopDispatching();
		onLost_(error.getMessage());
	}
}

void Bus::prepare()
{
	unlessLost([this] {
		const dbus::PollRequest request = dbus::pollRequest(*connection_);
		watch_.setEvents(request.events);
		timer_.start(reads_.empty() || unsent() > 0 ? request.deadline : Time());
	});
}

void Bus::dispatch()
{
	unlessLost([this] {
		bool readReleased = false;
		for (unsigned i = 0; i < messagesPerIteration && listening_; i++) {
			const bool handled = dbus::dispatch(*connection_);
			handledInARow_ = handled ? handledInARow_ + 1 : 0;
			if (handledInARow_ >= floodMessages)
				lastFloodAt_ = timers_.now();

			// Answer at most one queued read per iteration, and only when all earlier replies have
			// been sent.
			if (!readReleased && !reads_.empty() && unsent() == 0) {
				readReleased = true;
				reads_.releaseOne();
				dbus::dispatch(*connection_);
			}
			if (!handled)
				break;
		}
	});
}

} // namespace ledpulse::daemon
