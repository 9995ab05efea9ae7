// SPDX-License-Identifier: MIT
#include "capture/decoder.h"

#include <algorithm>
#include <list>
#include <map>
#include <utility>

#include "base/error.h"
#include "capture/pwm_averager.h"
#include "capture/sampling.h"
#include "chips/planner.h"
#include "sim/frame_receiver.h"

namespace ledpulse::capture {

namespace {

class Decoder
{
public:
	Decoder(const Subject &subject, const std::vector<Observer *> &observers,
	        const VcdReader::Timing &timing, const Grid &grid)
	    : subject_(subject), observers_(observers), circuit_(subject.circuit),
	      sampling_(subject, timing, grid), startLevel_(subject.startLevel),
	      settleTime_(std::max(
	          {circuit_.chip->off, circuit_.chip->counting.latch, circuit_.chip->framing.latch,
	           circuit_.chip->framing.entryWindow + 1ns, PwmAverager::steadyAfter(circuit_)}))
	{
	}

	void change(Time time, size_t pin, std::optional<double> value)
	{
		if (value == values_[pin])
			return;
		advance(time);
		for (Observer *observer : observers_)
			observer->onChange(subject_, pin, time, value);

		if (const Time lastEdge = std::exchange(lastEdgeAt_[pin], values_[pin] ? time : never);
		    lastEdge != never)
			sampling_.notePhase(time - lastEdge, values_[pin] == 0);
		values_[pin] = value;
		if (!value)
			forgetState(time);
		else if (receiver_)
			receiver_->input(time, pin, *value);
		else
			start(time);
		settledAt_ = time + settleTime_;
	}

	/// Reports a burst as soon as it is over, instead of at the chip's next edge.
	void advance(Time time)
	{
		if (settledAt_ == never || !receiver_)
			return;
		receiver_->currentAt(time);
		if (averager_)
			averager_->advance(time);
		if (time >= settledAt_)
			settledAt_ = never;
	}

	void finish(Time end)
	{
		advance(end);
		ended_ = true;
		advance(settledAt_);

		// A line without edges has kept startLevel only if the sampling could not miss a pulse.
		if (subject_.startLevel && !reported_ && values_[0] == 1) {
			ended_ = false;
			if (const sim::Burst idle{startedAt_, end, 0, {}};
			    sampling_.judge(idle) == Sampling::Verdict::TooCoarse)
				report(idle);
		}
	}

private:
	/// Creates the receiver, once every pin has a value.
	void start(Time time)
	{
		const size_t pins = subject_.signals.size();
		if (!values_[0] || !values_[pins - 1])
			return;

		receiver_ = sim::makeReceiver(circuit_);
		startedAt_ = time;
		pastUnknown_ = !startLevel_;
		if (const auto level = std::exchange(startLevel_, std::nullopt);
		    level && circuit_.usesFrames())
			receiver_ = std::make_unique<sim::FrameReceiver>(circuit_, level);
		else if (level)
			replayStartLevel(time, *level);

		if (subject_.showsPwmEdges())
			averager_.emplace(circuit_, [this](const sim::Burst &burst) { report(burst); });
		receiver_->onViolation = [this](const sim::Violation &violation) { report(violation); };
		receiver_->onBurst = [this](const sim::Burst &burst) {
			if (averager_)
				averager_->step(burst.start, burst.current);
			else
				report(burst);
		};
		for (size_t pin = 0; pin < pins; pin++)
			receiver_->input(time, pin, values_[pin].value_or(0));
	}

	/// Brings the receiver to \a level, with a made-up train that ends well before \a now.
	void replayStartLevel(Time now, unsigned level)
	{
		const chips::Counting &counting = circuit_.chip->counting;
		const chips::Plan plan = chips::plan(counting, {chips::Knowledge::Kind::Off}, level);
		const Duration pulse = counting.low.min + counting.high.min;

		Time time = now - settleTime_ - plan.pulses * pulse - counting.wake;
		receiver_->input(time - settleTime_, 0, 0);
		receiver_->input(time, 0, plan.wake ? 1 : 0);
		time += counting.wake;
		for (unsigned sent = 0; sent < plan.pulses; sent++, time += pulse) {
			receiver_->input(time, 0, 0);
			receiver_->input(time + counting.low.min, 0, 1);
		}
		receiver_->currentAt(now);
	}

	/// Forgets the chip's state, because a pin at x or z may have had any edges.
	void forgetState(Time time)
	{
		if (!receiver_)
			return;
		receiver_.reset();
		pastUnknown_ = true;
		if (averager_)
			averager_->step(time, std::nullopt);
		else
			report(sim::Burst{time, time, 0, {}});
		averager_.reset();
	}

	void report(const sim::Burst &burst)
	{
		pastUnknown_ &= !burst.current;
		reported_ = true;

		Decoded decoded{burst, pastUnknown_, ended_};
		const Sampling::Verdict verdict = sampling_.judge(burst);
		if (verdict == Sampling::Verdict::TooCoarse) {
			decoded.current.reset();
			decoded.code.reset();
			decoded.pastUnknown = decoded.assumed = false;
		}
		if (verdict == Sampling::Verdict::TooCoarse ||
		    (verdict == Sampling::Verdict::Likely && burst.current))
			decoded.neededHertz = sampling_.neededHertz();
		for (Observer *observer : observers_)
			observer->onBurst(subject_, decoded);

		// If the chip's count restarts with each burst, only the first burst depends on the past.
		if (receiver_ && circuit_.dimming == chips::Dimming::SingleWire)
			pastUnknown_ &= subject_.keepsStateAcrossBursts();
	}

	void report(const sim::Violation &violation)
	{
		// A phase that began before the capture was longer than it looks, so it may be valid.
		if (violation.start == startedAt_ && !violation.phase.starts_with("PWM") &&
		    violation.end - violation.start < violation.allowed.min) {
			pastUnknown_ = true;
			return;
		}

		pastUnknown_ = false;
		if (sampling_.explains(violation))
			return;
		for (Observer *observer : observers_)
			observer->onViolation(subject_, violation);
	}

	const Subject &subject_;
	const std::vector<Observer *> &observers_;
	const chips::Circuit &circuit_;
	Sampling sampling_;
	std::optional<unsigned> startLevel_;
	Duration settleTime_;

	std::array<std::optional<double>, chips::maxPins> values_;
	/// The time of each pin's last edge, or `never` if it has had none.
	std::array<Time, chips::maxPins> lastEdgeAt_{never, never};
	/// Null while a pin has no value.
	std::unique_ptr<sim::Receiver> receiver_;
	std::optional<PwmAverager> averager_;

	Time startedAt_;
	/// The time by which the last change has been reported, or `never` if it already has been.
	Time settledAt_ = never;
	bool pastUnknown_ = true;
	bool reported_ = false;
	bool ended_ = false;
};

} // namespace

void decode(VcdReader &reader, const std::vector<Subject> &subjects,
            const std::vector<Observer *> &observers)
{
	Grid grid;
	std::list<Decoder> decoders;
	std::multimap<size_t, std::pair<Decoder *, size_t>> routes;
	for (const Subject &subject : subjects) {
		Decoder &decoder = decoders.emplace_back(subject, observers, reader.timing(), grid);
		for (size_t pin = 0; pin < subject.signals.size(); pin++)
			routes.emplace(subject.signals[pin].code, std::pair(&decoder, pin));
	}

	while (const auto change = reader.next()) {
		grid.see(change->time);
		for (Decoder &decoder : decoders)
			decoder.advance(change->time);

		for (auto [route, end] = routes.equal_range(change->code); route != end; ++route) {
			if (const double value = change->value.value_or(0); value < 0 || value > 1)
				fail("line {}: {} is no duty cycle; one runs from 0 to 1", reader.line(), value);
			route->second.first->change(change->time, route->second.second, change->value);
		}
	}
	for (Decoder &decoder : decoders)
		decoder.finish(reader.now());
}

std::string showRate(uint64_t hertz)
{
	const auto rate = static_cast<double>(hertz);
	return hertz >= 1'000'000 ? fmt::format("{:g} MHz", rate / 1e6)
	                          : fmt::format("{:g} kHz", rate / 1e3);
}

std::string describe(const Subject &subject, const Decoded &burst)
{
	if (burst.tooCoarse())
		return "too coarse to tell; sample at " + showRate(burst.neededHertz);

	std::string text;
	if (burst.code)
		text = fmt::format("code {}: ", *burst.code);
	else if (burst.pulses > 0)
		text =
		    fmt::format("{} {}{}: ", burst.pulses,
		                subject.circuit.dimming == chips::Dimming::SingleWire ? "pulse" : "cycle",
		                burst.pulses == 1 ? "" : "s");

	if (burst.current)
		text += subject.describe(*burst.current);
	else
		text += burst.pastUnknown ? "level unknown" : "level undefined";
	if (burst.neededHertz > 0)
		text += fmt::format(" (if the samples missed nothing, as {} would show)",
		                    showRate(burst.neededHertz));
	return burst.assumed ? text + " (if nothing followed the capture)" : text;
}

} // namespace ledpulse::capture
