// The examples' side of io.ledpulse1.Flash.

#pragma once

#include <deque>
#include <optional>

#include "dbus/compat.h"
#include "dbus/examples/stamp.h"
#include "dbus/flash_proxy.h"
#include "dbus/names.h"

namespace ledpulse::example {

/// Time for a call to reach the daemon.
inline constexpr Duration lead = 20ms;
/// Light on either side of the frame, for the jitter of the timestamps.
inline constexpr Duration margin = 1ms;
/// How long the daemon's word on a shot may be overdue.
inline constexpr Duration patience = 2s;

/// Measured. A shot that was missed has no times.
struct Shot {
	Time on;
	Time off;
	std::string outcome;

	bool covers(const Frame &frame) const { return on <= frame.start && frame.end <= off; }
	bool touches(const Frame &frame) const { return on < frame.end && frame.start < off; }
};

/// A generated proxy that gets its signals. sdbus-c++ 1 and 2 ask for them in different ways.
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

/// One request at a time. Signals arrive in dbus::dispatch().
class Flash final : Subscribed<io::ledpulse1::Flash_proxy>
{
public:
	explicit Flash(sdbus::IProxy &proxy) : Subscribed(proxy) {}

	void schedule(Time start, Duration length)
	{
		id_ = StrobeAt(toNs(start), static_cast<uint32_t>(length / 1us), 1, 0);
	}

	/// What became of it, once the daemon has said.
	const std::optional<Shot> &shot() const { return shot_; }

	/// Starts an endless series, or moves it. It ends when this program leaves the bus.
	void repeat(Time start, Duration length, Duration period)
	{
		const uint32_t id = Repeat(toNs(start), static_cast<uint32_t>(length / 1us),
		                           static_cast<uint64_t>(period.count()));
		if (id_.value_or(id) != id)
			fail("the flash was stopped");
		id_ = id;
	}

	/// The shots of the series that are over, oldest first, for the caller to take.
	std::deque<Shot> &reported() { return reported_; }
	/// There will be no other light before this.
	Time reportedUntil() const { return reportedUntil_; }
	/// Why the series has ended, if it has.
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
