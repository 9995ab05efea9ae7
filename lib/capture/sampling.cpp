// SPDX-License-Identifier: MIT
#include "capture/sampling.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace ledpulse::capture {

using chips::Dimming;

namespace {

/// Fewer changes than this may lie on a coarse grid by chance.
constexpr uint64_t changesForGrid = 5;
/// This many pulses with equal phases come from a generator, and are no artefact of sampling.
constexpr unsigned evenPulses = 8;
/// The decoder assumes that a PWM period is divided into at most this many levels.
constexpr unsigned maxPwmLevels = 400;
constexpr Duration shortestShot = 100us;

Duration gcd(Duration one, Duration other)
{
	return Duration(std::gcd(one.count(), other.count()));
}

Duration shortestPhase(const Subject &subject)
{
	const chips::Circuit &circuit = subject.circuit;
	const chips::Chip &chip = *circuit.chip;
	const auto &settings = subject.scale.settings;

	if (circuit.usesFrames())
		return chip.framing.shortPhase.min;
	if (circuit.dimming == Dimming::SingleWire)
		return std::min(chip.counting.low.min, chip.counting.high.min);
	if (circuit.dimming == Dimming::Flash)
		return shortestShot;
	if (!subject.showsPwmEdges())
		return chip.off > 0ns ? chip.off : forever;

	// Use half of the difference between the high times of two neighbouring levels.
	if (circuit.dimming == Dimming::Analog && settings.size() > 2)
		return std::max(1ns, std::chrono::abs(settings[1][1] - settings[2][1]) / 2);
	return std::max(1ns, circuit.period / maxPwmLevels / 2);
}

} // namespace

void Grid::see(Time time)
{
	if (last_ != never && time > last_) {
		Duration &step = changes_++ == 0 ? first_ : later_;
		step = gcd(step, time - last_);
	}
	last_ = time;
}

Duration Grid::step(uint64_t changes) const
{
	if (changes_ < changes)
		return 0ns;
	return changes_ < changesForGrid ? gcd(first_, later_) : later_;
}

Sampling::Sampling(const Subject &subject, const VcdReader::Timing &timing, const Grid &grid)
    : subject_(subject), grid_(grid), timing_(timing), shortest_(shortestPhase(subject))
{
	if (subject.samplePeriod)
		timing_ = {.tick = timing.tick, .samplePeriod = subject.samplePeriod, .everyEdge = false};
}

Duration Sampling::declaredPeriod() const
{
	return timing_.everyEdge ? 0ns : std::max(timing_.tick, timing_.samplePeriod.value_or(0ns));
}

/// Estimates the sample period. If there are \a pulses, two changes on a coarse grid count as
/// evidence, because a missed pulse would change the level.
Duration Sampling::period(bool pulses) const
{
	const Duration step = grid_.step(pulses ? 2 : changesForGrid);
	// A grid of 10 us in a file that counts microseconds suggests round, hand-written times. An
	// analyser that slow would have written a coarser timescale.
	const bool round = timing_.tick >= 1us && step % 10us == 0ns;
	if (timing_.everyEdge || timing_.samplePeriod || round)
		return declaredPeriod();
	return std::max(step, declaredPeriod());
}

void Sampling::notePhase(Duration width, bool low)
{
	narrowestCount_ = width < narrowest_ ? 1 : narrowestCount_ + (width == narrowest_ ? 1 : 0);
	narrowest_ = std::min(narrowest_, width);

	const chips::Chip &chip = *subject_.circuit.chip;
	const Duration limit = subject_.circuit.usesFrames()
	                           ? chip.framing.longMax
	                           : (low ? chip.counting.low : chip.counting.high).max;
	if (subject_.circuit.dimming == Dimming::SingleWire && width <= limit)
		nearLimit_ |= limit - width < period(false);
}

bool Sampling::explains(const sim::Violation &violation)
{
	const bool singleWire = subject_.circuit.dimming == Dimming::SingleWire;
	const Duration sample = period(singleWire);
	const Duration width = violation.end - violation.start;
	const chips::Window &allowed = violation.allowed;

	// The limit of a bit's short phase is half of its long phase, which may also be a sample off.
	const Duration error = violation.phase.starts_with("short") ? sample * 3 / 2 : sample;
	const Duration excess = width < allowed.min ? allowed.min - width : width - allowed.max;
	// If the samples miss a phase, its two neighbours look like one phase that is too long.
	const bool explained =
	    (!violation.breaksRule() && excess < error) ||
	    (singleWire && (stateUnknown_ || verdictAt(sample) == Verdict::TooCoarse));
	nearLimit_ |= explained;
	return explained;
}

Sampling::Verdict Sampling::verdictAt(Duration period) const
{
	const chips::Circuit &circuit = subject_.circuit;
	if (period <= shortest_)
		return Verdict::Sure;
	if (subject_.showsPwmEdges())
		return period > 2 * shortest_ ? Verdict::TooCoarse : Verdict::Likely;
	// A sample of a static level is right, whatever happened between two samples.
	if (circuit.dimming != Dimming::SingleWire)
		return Verdict::Likely;

	// Without a stated rate, be more lenient: the file may hold every edge, with rounded times.
	const Duration pulse = circuit.usesFrames() ? shortest_ : circuit.chip->counting.low.min;
	const bool hidesPulses = period > (timing_.samplePeriod ? pulse : 2 * pulse);
	return hidesPulses || narrowest_ <= 2 * period ? Verdict::TooCoarse : Verdict::Likely;
}

Sampling::Verdict Sampling::verdictOn(const sim::Burst &burst) const
{
	const chips::Circuit &circuit = subject_.circuit;
	const bool singleWire = circuit.dimming == Dimming::SingleWire;
	const Duration sample = period(burst.pulses > 0);

	if (singleWire && burst.pulses == 0 && burst.current == 0)
		return 2 * declaredPeriod() > circuit.chip->off ? Verdict::TooCoarse : Verdict::Sure;
	if (stateUnknown_ || (nearLimit_ && !burst.current))
		return Verdict::TooCoarse;
	// A frame that lost a pulse would not decode, so a complete frame outweighs a coarse grid.
	if (burst.code || (!singleWire && !subject_.showsPwmEdges()))
		return verdictAt(declaredPeriod());

	const bool even =
	    singleWire && burst.pulses >= evenPulses && narrowestCount_ + 1 >= 2 * burst.pulses;
	if (even && verdictAt(sample) == Verdict::TooCoarse)
		return std::max(Verdict::Likely, verdictAt(declaredPeriod()));
	return verdictAt(sample);
}

Sampling::Verdict Sampling::judge(const sim::Burst &burst)
{
	const Verdict verdict =
	    std::max(verdictOn(burst), nearLimit_ ? Verdict::Likely : Verdict::Sure);

	// Ask for two samples in the shortest phase. If the rate already resolves that phase, but a
	// phase was near its limit, ask for a higher rate than the capture's.
	const Duration sample = period(burst.pulses > 0);
	const Duration wanted =
	    nearLimit_ && sample <= shortest_ ? std::min(shortest_, sample / 5) : shortest_;
	const auto hertz = static_cast<uint64_t>(std::ceil(2 * ratio(1s, std::max(wanted, 1ns))));
	neededHertz_ = stateUnknown_ ? std::max(hertz, neededHertz_) : hertz;

	stateUnknown_ = verdict == Verdict::TooCoarse &&
	                subject_.circuit.dimming == Dimming::SingleWire &&
	                subject_.keepsStateAcrossBursts();
	narrowest_ = forever;
	nearLimit_ = false;
	return verdict;
}

} // namespace ledpulse::capture
