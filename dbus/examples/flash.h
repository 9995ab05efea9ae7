// SPDX-License-Identifier: MIT

// A small client of io.ledpulse1.Flash, which the C++ examples share.

#pragma once

#include <deque>
#include <optional>

#include "dbus/compat.h"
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

/// Tracks one request at a time. Its signals are handled inside dbus::dispatch().
class Flash final : Subscribed<io::ledpulse1::Flash_proxy>
{
public:
	explicit Flash(sdbus::IProxy &proxy) : Subscribed(proxy) {}

	void schedule(Time start, Duration length)
	{
		id_ = StrobeAt(toNs(start), static_cast<uint32_t>(length / 1us), 1, 0);
	}

	/// The result of schedule(), which is empty until the Strobed signal arrives.
	const std::optional<Shot> &shot() const { return shot_; }

	/// Starts a periodic schedule, or updates it. The schedule ends when this program leaves the
	/// bus.
	void repeat(Time start, Duration length, Duration period)
	{
		const uint32_t id = Repeat(toNs(start), static_cast<uint32_t>(length / 1us),
		                           static_cast<uint64_t>(period.count()));
		if (id_.value_or(id) != id)
			fail("the flash was stopped");
		id_ = id;
	}

	/// The finished shots of repeat(), oldest first. The caller removes those that it has used.
	std::deque<Shot> &reported() { return reported_; }
	/// Every shot before this time has been reported.
	Time reportedUntil() const { return reportedUntil_; }
	/// The reason why the schedule has ended, or an empty string while it runs.
	const std::string &end() const { return end_; }

private:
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

	std::optional<uint32_t> id_;
	std::optional<Shot> shot_;
	std::deque<Shot> reported_;
	Time reportedUntil_;
	std::string end_;
};

} // namespace ledpulse::example
