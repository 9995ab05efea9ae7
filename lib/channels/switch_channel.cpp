#include "channels/switch_channel.h"

#include <algorithm>
#include <utility>

namespace ledpulse::channels {

namespace {

/// A wave whose edges find no room between those of a flash is given up before the guard ends it.
constexpr Duration waveRoomPatience = 30ms;
constexpr Duration guardPatience = 1ms;

/// A stretched cycle must not flicker.
double longestStretch(const chips::Circuit &circuit)
{
	return circuit.usesPlainPwm() ? std::clamp(ratio(15ms, circuit.period), 1.0, 3.0) : 1;
}

} // namespace

SwitchChannel::SwitchChannel(realtime::Scheduler &scheduler, const chips::Circuit &circuit,
                             const chips::Scale &scale,
                             const std::vector<device::Output *> &outputs, Duration margin,
                             guard::GuardState *guardState)
    : Dimmer(scheduler, realtime::Rank::Write), circuit_(circuit), scale_(scale),
      guardState_(guardState), outputs_(outputs)
{
	// On a chip's only pin, a low that is no shutdown is a dimming pulse.
	const SoftwarePwm::Rules rules{
	    circuit.period, circuit.usesTwoPins() ? 0ns : slewProof(circuit.chip->off),
	    slewProof(circuit.chip->counting.high.min), longestStretch(circuit)};

	for (size_t pin = 0; pin < outputs.size(); pin++) {
		if (outputs[pin]->info().capability == device::Capability::Switch)
			softwarePwm_[pin].emplace(TimedLine(*outputs[pin], clock_, margin), rules, guardState,
			                          clock_, statistics_);
	}
}

void SwitchChannel::keep(const chips::Setting &found) noexcept
{
	setting_ = found;
	keeping_ = true;
}

void SwitchChannel::receive() noexcept
{
	if (takeCommand()) {
		refusal_ = {};
		mustReset_ &= !std::exchange(keeping_, false);
	}
	// Steps run in the order in which they fell due.
	if (demand_.due == never)
		readyAt_ = std::max(readyAt_, clock_.now());
	reschedule();
}

void SwitchChannel::refuse(realtime::Overload overload) noexcept
{
	if (!refusal_)
		refusal_ = {.kind = overload == realtime::Overload::Cpu ? Fault::Kind::NoCpu
		                                                        : Fault::Kind::NoRoom,
		            .measured = demand_.cost};
	reschedule();
}

void SwitchChannel::step() noexcept
{
	if (refusal_)
		collapse(refusal_);
	runWaves();
	if (moveAllowedAt() <= clock_.now())
		advance();
	reschedule();
}

void SwitchChannel::reschedule() noexcept
{
	demand_ = {.due = moveAllowedAt(), .maxWait = waveRoomPatience};

	const chips::Setting &target = scale_.settings[command_.level];
	for (size_t pin = 0; pin < softwarePwm_.size(); pin++) {
		if (const auto &line = softwarePwm_[pin]) {
			demand_.due = std::min(demand_.due, line->due());
			demand_.cost = std::max(demand_.cost, line->cost(target[pin]));
			if (!refusal_ && (pending_ ? line->switches(target[pin]) : line->switching()))
				demand_.interval = circuit_.period / 2;
		}
	}
	if (refusal_)
		demand_.due = std::min(demand_.due, clock_.now());
}

bool SwitchChannel::waving() const noexcept
{
	return std::ranges::any_of(softwarePwm_,
	                           [](const auto &line) { return line && line->switching(); });
}

Time SwitchChannel::moveAllowedAt() const noexcept
{
	if (!moving_)
		return pending_ ? readyAt_ : never;

	const chips::Move &move = transition_.moves[nextMove_];
	const auto &line = softwarePwm_[move.pin];
	return std::max(readyAt_, line ? line->allowedAt(move.high) : Time());
}

void SwitchChannel::runWaves() noexcept
{
	for (size_t pin = 0; pin < softwarePwm_.size(); pin++) {
		auto &line = softwarePwm_[pin];
		if (!line || line->due() > clock_.now())
			continue;
		if (const int error = line->toggle().error)
			return stumble(pin, error);
		if (pending_)
			continue;

		if (Fault slow = line->check(scale_.settings[command_.level][pin])) {
			slow.pin = pin;
			return collapse(slow);
		}
		if (const Fault drift = line->drift(); std::exchange(drifting_, bool(drift)) != drifting_)
			answer(command_, {}, drift);
	}
}

/// Plans the next transition or makes its next move, and answers the order once it is met.
void SwitchChannel::advance() noexcept
{
	if (!moving_) {
		plan();
	} else {
		const chips::Move &move = transition_.moves[nextMove_++];
		const Edge edge = set(move.pin, move.high);
		if (edge.error)
			return stumble(move.pin, edge.error);

		moving_ = nextMove_ < transition_.count;
		readyAt_ = edge.latest + slewProof(moving_ ? move.pause : transition_.hold);
		settledAt_ = edge.latest + slewProof(transition_.settle);
		// A steady level has nothing for the guard to watch, however long the pause is.
		if (moving_ && circuit_.plain.hasEnable && guardState_ && !waving())
			guardState_->markDark(clock_.now());
	}
	if (!moving_ && pending_)
		conclude();
}

void SwitchChannel::plan() noexcept
{
	const chips::Setting &target = scale_.settings[command_.level];
	for (size_t pin = 0; pin < softwarePwm_.size(); pin++) {
		const auto &line = softwarePwm_[pin];
		if (Fault slow = line ? line->check(target[pin]) : Fault{}) {
			slow.pin = pin;
			return collapse(slow);
		}
	}

	if (std::exchange(mustReset_, false))
		setting_.reset();
	if (setting_ == target)
		return;

	const chips::Setting next = setting_ ? target : chips::Setting{};
	transition_ = chips::planTransition(circuit_, setting_, next);
	setting_ = next;
	nextMove_ = 0;
	moving_ = true;
	answering_ = command_;
	statistics_.trains++;
}

void SwitchChannel::conclude() noexcept
{
	if (guardState_ && !waving()) {
		guardState_->markDark(clock_.now());
		if (handleGuardCut() && setting_ != chips::Setting{})
			return stumble(0, SoftwarePwm::overruled);
	}

	drifting_ = false;
	// An order that was overtaken on the way is answered all the same, or a flood would starve it.
	if (!mustReset_ && setting_ == scale_.settings[command_.level])
		finish(clock_.toRaw(settledAt_));
	else if (setting_ == scale_.settings[answering_.level])
		answer(answering_, clock_.toRaw(settledAt_));
}

Edge SwitchChannel::set(size_t pin, Duration high) noexcept
{
	if (auto &line = softwarePwm_[pin])
		return line->set(high);

	device::Output &output = *outputs_[pin];
	const auto value = static_cast<uint32_t>((high * output.info().maxValue + circuit_.period / 2) /
	                                         circuit_.period);
	const Time before = clock_.now();
	const int error = output.write(value);
	return {before, clock_.now(), error};
}

/// A write has failed, or the guard has stepped in. After the guard, it starts again from dark.
void SwitchChannel::stumble(size_t pin, int error) noexcept
{
	if (error != SoftwarePwm::overruled)
		return collapse({.kind = Fault::Kind::Hardware, .pin = pin, .error = error});

	goDark();
	handleGuardCut();
	readyAt_ += guardPatience;
	pending_ = true;
}

void SwitchChannel::collapse(const Fault &fault) noexcept
{
	goDark();
	finish(clock_.toRaw(readyAt_), fault);
	refusal_ = {};
}

/// Goes as dark as the pins that still work allow, and leaves the rest to the guard.
void SwitchChannel::goDark() noexcept
{
	const chips::Transition off = chips::planTransition(circuit_, std::nullopt, {});
	bool dark = true;
	for (size_t move = 0; move < off.count; move++)
		dark &= set(off.moves[move].pin, 0ns).error == 0;

	const Time now = clock_.now();
	if (guardState_ && dark)
		guardState_->markDark(now);
	else if (guardState_)
		guardState_->declare({.until = now}, now);

	setting_.reset();
	moving_ = false;
	readyAt_ = now + slewProof(off.hold);
}

/// Whether the guard is writing to the lines, or has since this was last asked.
bool SwitchChannel::handleGuardCut() noexcept
{
	const bool atWork = guardState_->beingCut();
	const auto cut = guardState_->takeCut();
	statistics_.guardCuts += cut.value_or(never) != never ? 1 : 0;
	return atWork || cut;
}

} // namespace ledpulse::channels
