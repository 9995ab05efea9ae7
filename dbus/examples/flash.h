// SPDX-License-Identifier: MIT

// A small client of io.ledpulse1.Flash, which the C++ examples share.

#pragma once

#include <deque>
#include <mutex>
#include <optional>

#include "dbus/compat.h"
#include "dbus/examples/interrupt_watcher.h"
#include "dbus/examples/stamp.h"
#include "dbus/flash_proxy.h"
#include "dbus/names.h"

namespace ledpulse::example {

/// A shot is scheduled at least this far ahead, so that the call reaches the daemon in time.
inline constexpr Duration leadTime = 20ms;
/// A shot extends this far beyond each end of the frame, to allow for jitter in the timestamps.
inline constexpr Duration margin = 1ms;
/// How long to wait for the Strobed or Reported signal after a shot should have ended.
inline constexpr Duration signalTimeout = 2s;

/// A shot's times as the daemon measured them. Both are zero if the shot was missed.
struct Shot {
	Time on;
	Time off;
	std::string outcome;

	bool covers(const Frame &frame) const { return on <= frame.start && frame.end <= off; }
	bool overlaps(const Frame &frame) const { return on < frame.end && frame.start < off; }
};

/// Subscribes a generated proxy to its signals, which sdbus-c++ 1 and 2 do in different ways.
template <typename Generated>
struct Subscribed : Generated {
	explicit Subscribed(auto &proxy) : Generated(proxy)
	{
		if constexpr (requires { proxy.finishRegistration(); })
			proxy.finishRegistration();
		else
			this->registerProxy();
	}
};

/// Returns a proxy for \a led that is bound to the unique name of the running daemon. With the
/// well-known name, sd-bus would accept a Strobed or Reported signal from any client, and a call
/// could reach a restarted daemon.
inline std::unique_ptr<sdbus::IProxy> makeLedProxy(sdbus::IConnection &bus, const std::string &led)
{
	// The call activates the daemon if need be, and the reply carries its unique name.
	const auto manager = dbus::makeProxy(bus, dbus::serviceName, dbus::managerPath);
	const auto reply =
	    manager->callMethod(dbus::makeCall(*manager, "org.freedesktop.DBus.Peer", "Ping"));
	return dbus::makeProxy(bus, reply.getSender(), dbus::ledPath(led));
}

/// Makes one request, and cancels that request and no other when the program fails or is
/// interrupted.
class Flash final : Subscribed<io::ledpulse1::Flash_proxy>
{
public:
	Flash(sdbus::IConnection &bus, sdbus::IProxy &proxy) : Subscribed(proxy), bus_(bus) {}
	Flash(const Flash &) = delete;
	Flash &operator=(const Flash &) = delete;
	~Flash() { cancel(); }

	/// Handles the signals that have arrived.
	void dispatch()
	{
		const std::scoped_lock lock(mutex_);
		while (dbus::dispatch(bus_)) {
		}
	}

	/// Schedules one shot. The daemon would fire it even after this program has left the bus, so an
	/// interrupt must cancel it.
	void schedule(Time start, Duration length)
	{
		watcher_.emplace([this] { cancel(); });
		const std::scoped_lock lock(mutex_);
		if (!cancelled_)
			id_ = StrobeAt(toNs(start), static_cast<uint32_t>(length / 1us), 1, 0);
	}

	/// The result of schedule(), which is empty until the Strobed signal arrives.
	const std::optional<Shot> &shot() const { return shot_; }

	/// Starts a periodic schedule, or moves it. The schedule ends when this program leaves the bus.
	/// Unlike a second Repeat, Move cannot restart a schedule that someone has just stopped.
	void repeat(Time start, Duration length, Duration period)
	{
		const auto lengthUs = static_cast<uint32_t>(length / 1us);
		const auto periodNs = static_cast<uint64_t>(period.count());
		if (!id_) {
			id_ = Repeat(toNs(start), lengthUs, periodNs);
			return;
		}
		try {
			Move(*id_, toNs(start), lengthUs, periodNs);
		} catch (const sdbus::Error &error) {
			if (error.getName() == "io.ledpulse1.Error.Ended")
				fail("the flash was stopped");
			throw;
		}
	}

	/// The finished shots of repeat(), oldest first. The caller removes those that it has used.
	std::deque<Shot> &reported() { return reported_; }
	/// Every shot before this time has been reported.
	Time reportedUntil() const { return reportedUntil_; }
	/// The reason why the schedule has ended, or an empty string while it runs.
	const std::string &end() const { return end_; }

private:
	/// The id 0 stands for this connection's request, even if its reply never arrived.
	void cancel() noexcept
	{
		const std::scoped_lock lock(mutex_);
		cancelled_ = true;
		try {
			Cancel(0);
		} catch (const sdbus::Error &) { // NOLINT(bugprone-empty-catch)
			// The program is ending, and a daemon that has gone has ended the light itself.
		}
	}

	void onStrobed(const uint32_t &id, const uint64_t &onNs, const uint64_t &offNs,
	               const std::string &outcome) override
	{
		if (id == id_)
			shot_ = {Time(Duration(onNs)), Time(Duration(offNs)), outcome};
	}

	void
	onReported(const uint32_t &id, const uint64_t & /*first*/,
	           const std::vector<sdbus::Struct<uint64_t, uint64_t, uint64_t, std::string>> &shots,
	           const uint64_t & /*missed*/, const std::string &end) override
	{
		if (id != id_)
			return;
		for (const auto &shot : shots) {
			const Time planned{Duration(std::get<0>(shot))};
			reported_.push_back({Time(Duration(std::get<1>(shot))),
			                     Time(Duration(std::get<2>(shot))), std::get<3>(shot)});
			reportedUntil_ = std::max(planned, reported_.back().off);
		}
		end_ = end;
	}

	sdbus::IConnection &bus_;
	/// Keeps the thread of watcher_ and the main thread from using bus_ at the same time.
	std::mutex mutex_;
	bool cancelled_ = false;
	std::optional<uint32_t> id_;
	std::optional<Shot> shot_;
	std::deque<Shot> reported_;
	Time reportedUntil_;
	std::string end_;
	std::optional<InterruptWatcher> watcher_;
};

} // namespace ledpulse::example
