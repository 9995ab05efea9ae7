// Sends trains on one line, and believes in one only if its timestamps prove that every phase kept
// the chip's window. Otherwise it stops at once, lowers what it claims to know of the chip, and
// lets the planner find the way from there. What a train looks like is left to the protocol.
//
// A phase is never too short, since the next write waits for the minimum after the last write
// has returned. So only the maxima need proof.

#pragma once

#include "channels/dimmer.h"
#include "channels/timed_line.h"
#include "chips/planner.h"

namespace ledpulse::channels {

class TrainChannel : public Dimmer
{
public:
	/// The channel for \a chip's protocol.
	static std::unique_ptr<TrainChannel> make(realtime::Scheduler &scheduler,
	                                          const chips::Chip &chip, device::Output &line,
	                                          Duration margin);

protected:
	using Known = chips::Knowledge::Kind;

	/// How a train ended. If pulses are missing and there is no fault, it made way for a flash.
	struct Outcome {
		unsigned pulses = 0;
		RawEdge last;
		Fault fault;
	};

	/// A shutdown holds the line low for \a off.
	TrainChannel(realtime::Scheduler &scheduler, device::Output &line, Duration margin,
	             Duration off);

	virtual chips::Plan planFor(unsigned level) const noexcept = 0;
	/// How long send() takes if nothing disturbs it.
	virtual Duration lengthOf(const chips::Plan &plan) const noexcept = 0;
	virtual Outcome send(const chips::Plan &plan) noexcept = 0;
	/// Brings known_ and readyAt_ up to date. If it leaves nothing known, a shutdown follows.
	virtual void learn(const chips::Plan &plan, const Outcome &outcome) noexcept = 0;

	static Fault writeFault(int error) noexcept;
	static Fault overlong(bool low, Duration measured, chips::Window allowed) noexcept;

	RawLine line_;
	chips::Knowledge known_;
	/// known_ holds from this time on, if the line is left alone until then.
	RawTime readyAt_;

private:
	void receive() noexcept final;
	void step() noexcept final;
	void refuse(realtime::Overload overload) noexcept final;

	chips::Plan plan() const noexcept;
	Duration cost() const noexcept;
	void schedule(Time due) noexcept;
	void retryOrGiveUp(const Fault &fault) noexcept;
	int makeWay() noexcept;
	void abort(int error) noexcept;
	int shutDown() noexcept;
	void conclude(const Fault &fault = {}) noexcept;

	Duration off_;

	/// Of the trains that have failed since the last order was answered.
	Fault closestMiss_;
	Time firstMissAt_;
	Time firstYieldAt_ = never;
	/// If set, all that is left to do for this order is to go dark and say why.
	Fault refusal_;
};

} // namespace ledpulse::channels
