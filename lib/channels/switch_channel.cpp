// SPDX-License-Identifier: MIT
#include "channels/switch_channel.h"

#include <algorithm>
#include <utility>

namespace ledpulse::channels {

namespace {

/// If software PWM finds no gap between the edges of a flash for this long, the channel gives up.
/// This is shorter than the stall after which the guard would cut the LED.
constexpr Duration gapTimeout = 30ms;
constexpr Duration delayAfterCut = 1ms;

/// Limits a stretched cycle to 15 ms, so that it does not flicker.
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

void SwitchChannel::keep(const chips::Setting &found, unsigned level) noexcept
{
	level_ = level;
	setting_ = found;
	keeping_ = true;
}

void SwitchChannel::receive() noexcept
{
	const bool wasBusy = demand_.due != never && offRetryAt() == never;
	if (takeCommand()) {
		rejection_ = {};
		// The first command asks for a reset, which would make a kept LED blink.
		if (keeping_)
			mustReset_ = false;
		keeping_ = false;
	}
	// The scheduler runs the oldest due time first, so an idle channel must not keep an old one.
	if (!wasBusy)
		readyAt_ = std::max(readyAt_, clock_.now());
	reschedule();
}

void SwitchChannel::reject(realtime::Overload overload) noexcept
{
	if (!rejection_)
		rejection_ = {.kind = overload == realtime::Overload::Cpu ? Fault::Kind::NoCpu
		                                                          : Fault::Kind::NoGap,
		              .measured = demand_.cost};
	reschedule();
}

void SwitchChannel::step() noexcept
{
	if (rejection_)
		failCommand(std::exchange(rejection_, {}));
	else if (offRetryAt() <= clock_.now())
		retryOff();
	runSoftwarePwm();
	if (moveAllowedAt() <= clock_.now())
		advance();
	reschedule();
}

void SwitchChannel::reschedule() noexcept
{
	demand_ = {.due = std::min(moveAllowedAt(), offRetryAt()),
	           .maxWait = offRetryAt() == never ? gapTimeout : forever};

	const chips::Setting &target = scale_.settings[command_.level];
	for (size_t pin = 0; pin < softwarePwm_.size(); pin++) {
		if (const auto &line = softwarePwm_[pin]) {
			demand_.due = std::min(demand_.due, line->due());
			demand_.cost = std::max(demand_.cost, line->cost(target[pin]));
			if (!rejection_ && (pending_ ? line->switches(target[pin]) : line->switching()))
				demand_.interval = circuit_.period / 2;
		}
	}
	if (rejection_)
		demand_.due = std::min(demand_.due, clock_.now());
}

bool SwitchChannel::softwarePwmRunning() const noexcept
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

void SwitchChannel::runSoftwarePwm() noexcept
{
	for (size_t pin = 0; pin < softwarePwm_.size(); pin++) {
		auto &line = softwarePwm_[pin];
		if (!line || line->due() > clock_.now())
			continue;
		if (const int error = line->toggle().error)
			return handleWriteError(pin, error);
		if (pending_)
			continue;

		if (Fault slow = line->check(scale_.settings[command_.level][pin])) {
			slow.pin = pin;
			return failCommand(slow);
		}
		if (const Fault drift = line->drift(); bool(drift) != drifting_) {
			drifting_ = bool(drift);
			postLevel(command_, {}, drift);
		}
	}
}

/// Plans the next transition or makes its next move, and posts a status when the transition ends.
void SwitchChannel::advance() noexcept
{
	if (!moving_) {
		plan();
	} else {
		const chips::Move &move = transition_.moves[nextMove_++];
		const Edge edge = set(move.pin, move.high);
		if (edge.error)
			return handleWriteError(move.pin, edge.error);
		if (move.high > 0ns)
			noteRaised();

		moving_ = nextMove_ < transition_.count;
		readyAt_ = edge.latest + slewProof(moving_ ? move.pause : transition_.hold);
		settledAt_ = edge.latest + slewProof(transition_.settle);
		// A steady level has nothing for the guard to watch, however long the pause is.
		if (moving_ && circuit_.plain.hasEnable && guardState_ && !softwarePwmRunning())
			guardState_->markSteady(clock_.now());
	}
	if (!moving_ && pending_)
		completeCommand();
}

void SwitchChannel::plan() noexcept
{
	const chips::Setting &target = scale_.settings[command_.level];
	for (size_t pin = 0; pin < softwarePwm_.size(); pin++) {
		const auto &line = softwarePwm_[pin];
		if (Fault slow = line ? line->check(target[pin]) : Fault{}) {
			slow.pin = pin;
			return failCommand(slow);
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
	plannedCommand_ = command_;
	statistics_.trains++;
}

void SwitchChannel::completeCommand() noexcept
{
	if (guardState_ && !softwarePwmRunning()) {
		if (setting_ == chips::Setting{})
			guardState_->markDark(clock_.now());
		else
			guardState_->markSteady(clock_.now());
		if (handleGuardCut() && setting_ != chips::Setting{})
			return handleWriteError(0, SoftwarePwm::cutByGuard);
	}

	drifting_ = false;
	// A superseded command still gets a status. Otherwise a flood of commands would get none.
	if (!mustReset_ && setting_ == scale_.settings[command_.level])
		finishCommand(clock_.toRaw(settledAt_));
	else if (setting_ == scale_.settings[plannedCommand_.level])
		postLevel(plannedCommand_, clock_.toRaw(settledAt_));
}

Edge SwitchChannel::set(size_t pin, Duration high) noexcept
{
	if (auto &line = softwarePwm_[pin])
		return line->set(high);

	device::Output &output = *outputs_[pin];
	const uint32_t value =
	    device::rescale(static_cast<uint32_t>(high.count()),
	                    static_cast<uint32_t>(circuit_.period.count()), output.info().maxValue);
	const Time before = clock_.now();
	const int error = output.write(value);
	return {before, clock_.now(), error};
}

/// Handles a failed write or a cut by the guard. After a cut, the command is retried from off.
void SwitchChannel::handleWriteError(size_t pin, int error) noexcept
{
	if (error != SoftwarePwm::cutByGuard)
		return failCommand({.kind = Fault::Kind::Hardware, .pin = pin, .error = error});

	turnOff();
	handleGuardCut();
	readyAt_ += delayAfterCut;
	pending_ = true;
}

/// If a write fails while software PWM is running, the guard is asked to try as well.
Dimmer::OffResult SwitchChannel::turnOff() noexcept
{
	const chips::Transition off = chips::planTransition(circuit_, std::nullopt, {});
	int error = 0;
	for (size_t move = 0; move < off.count; move++)
		error = device::worseError(error, set(off.moves[move].pin, 0ns).error);

	const Time now = clock_.now();
	if (guardState_ && !error)
		guardState_->markDark(now);
	else if (guardState_)
		guardState_->declare({.until = now}, now);

	setting_.reset();
	moving_ = false;
	readyAt_ = now + slewProof(off.hold);
	return {error, clock_.toRaw(readyAt_)};
}

/// Returns whether the guard is cutting the LED, or has cut it since the last call.
bool SwitchChannel::handleGuardCut() noexcept
{
	const bool cutting = guardState_->beingCut();
	const auto cut = guardState_->takeCut();
	statistics_.guardCuts += cut.value_or(never) != never ? 1 : 0;
	return cutting || cut;
}

} // namespace ledpulse::channels
