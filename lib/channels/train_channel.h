// SPDX-License-Identifier: MIT

// TrainChannel sends pulse trains on one line. A train counts as received only if its timestamps
// prove that every phase was within the chip's window. Otherwise the channel stops at once, reduces
// known_ to what is still certain, and plans again from there. A subclass supplies the waveform.
//
// A phase is never too short, because each write waits for the minimum width after the previous
// write has returned. Only the maximum widths need to be checked.

#pragma once

#include "channels/dimmer.h"
#include "channels/timed_line.h"
#include "chips/planner.h"

namespace ledpulse::channels {

class TrainChannel : public Dimmer
{
public:
	/// Creates the channel for \a chip's protocol.
	static std::unique_ptr<TrainChannel> make(realtime::Scheduler &scheduler,
	                                          const chips::Chip &chip, device::Output &line,
	                                          Duration margin);

protected:
	using Known = chips::Knowledge::Kind;

	/// How a train ended. Missing pulses without a fault mean that it yielded to a flash.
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
	/// Updates known_ and readyAt_ after send(). If known_ becomes Nothing, a shutdown follows.
	virtual void updateKnown(const chips::Plan &plan, const Outcome &outcome) noexcept = 0;

	static Fault writeFault(int error) noexcept;
	static Fault overlong(bool low, Duration measured, chips::Window allowed) noexcept;

	RawLine line_;
	chips::Knowledge known_;
	/// known_ holds from this time on, if the line is left alone until then.
	RawTime readyAt_;

private:
	void receive() noexcept final;
	void step() noexcept final;
	void reject(realtime::Overload overload) noexcept final;

	chips::Plan plan() const noexcept;
	Duration cost() const noexcept;
	void schedule(Time due) noexcept;
	void retryOrGiveUp(const Fault &fault) noexcept;
	void scheduleOffRetry() noexcept;
	int handleYield() noexcept;
	OffResult turnOff() noexcept final;
	int shutDown() noexcept;
	void completeCommand(const Fault &fault = {}) noexcept;

	Duration off_;

	/// The smallest timing violation among the trains that have failed since the last status.
	Fault closestMiss_;
	Time firstMissAt_;
	Time firstYieldAt_ = never;
	/// Set when the job has been rejected. The channel then turns off and posts this fault.
	Fault rejection_;
};

} // namespace ledpulse::channels
