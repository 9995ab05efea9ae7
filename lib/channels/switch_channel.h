// Drives a circuit that is set by levels and duty cycles: on-off, static, PWM and analog.
// Such a circuit has only minimum times, which waiting always keeps, so nothing is resent.

#pragma once

#include "channels/dimmer.h"
#include "channels/software_pwm.h"
#include "chips/transition.h"

namespace ledpulse::channels {

class SwitchChannel final : public Dimmer
{
public:
	/// \a guardState is null unless the circuit uses software PWM.
	SwitchChannel(realtime::Scheduler &scheduler, const chips::Circuit &circuit,
	              const chips::Scale &scale, const std::vector<device::Output *> &outputs,
	              Duration margin, guard::GuardState *guardState);

	/// Before the first order, which then starts from \a found and not from dark.
	void keep(const chips::Setting &found) noexcept;

private:
	void receive() noexcept override;
	void step() noexcept override;
	void refuse(realtime::Overload overload) noexcept override;

	void reschedule() noexcept;
	bool waving() const noexcept;
	Time moveAllowedAt() const noexcept;
	void runWaves() noexcept;
	void advance() noexcept;
	void plan() noexcept;
	void conclude() noexcept;
	Edge set(size_t pin, Duration high) noexcept;
	void stumble(size_t pin, int error) noexcept;
	void goDark() noexcept;
	void collapse(const Fault &fault) noexcept;
	bool handleGuardCut() noexcept;

	const chips::Circuit &circuit_;
	const chips::Scale &scale_;
	guard::GuardState *guardState_;
	std::vector<device::Output *> outputs_;
	/// An output that can only switch is written through its entry here.
	std::array<std::optional<SoftwarePwm>, chips::maxPins> softwarePwm_;

	/// Where the pins are once the transition under way is complete. Empty if unknown.
	std::optional<chips::Setting> setting_;
	chips::Transition transition_;
	/// The order for which the transition was planned.
	Command answering_;
	size_t nextMove_ = 0;
	bool moving_ = false;
	bool keeping_ = false;

	/// If set, all that is left to do for this order is to go dark and say why.
	Fault refusal_;
	/// Whether the last report said that the wave is off its duty cycle.
	bool drifting_ = false;

	Time readyAt_;
	Time settledAt_;
};

} // namespace ledpulse::channels
