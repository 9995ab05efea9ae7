// SPDX-License-Identifier: MIT

// SwitchChannel drives a circuit that is set by levels and duty cycles: on-off, static, PWM or
// analog. Such a circuit has only minimum times, which a delay cannot violate, so nothing is
// resent.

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

	/// Makes the first command start from the setting \a found instead of from off. Call keep()
	/// before posting that command.
	void keep(const chips::Setting &found, unsigned level) noexcept;

private:
	void receive() noexcept override;
	void step() noexcept override;
	void reject(realtime::Overload overload) noexcept override;

	void reschedule() noexcept;
	bool softwarePwmRunning() const noexcept;
	Time moveAllowedAt() const noexcept;
	void runSoftwarePwm() noexcept;
	void advance() noexcept;
	void plan() noexcept;
	void completeCommand() noexcept;
	Edge set(size_t pin, Duration high) noexcept;
	void handleWriteError(size_t pin, int error) noexcept;
	OffResult turnOff() noexcept override;
	bool handleGuardCut() noexcept;

	const chips::Circuit &circuit_;
	const chips::Scale &scale_;
	guard::GuardState *guardState_;
	std::vector<device::Output *> outputs_;
	/// An output that can only switch is written through its entry here.
	std::array<std::optional<SoftwarePwm>, chips::maxPins> softwarePwm_;

	/// The setting of the pins after the current transition. It is empty if the setting is unknown.
	std::optional<chips::Setting> setting_;
	chips::Transition transition_;
	/// The command for which transition_ was planned.
	Command plannedCommand_;
	size_t nextMove_ = 0;
	bool moving_ = false;
	bool keeping_ = false;

	/// Set when the job has been rejected. The channel then turns off and posts this fault.
	Fault rejection_;
	/// Whether the last status had an OffDuty fault.
	bool drifting_ = false;

	Time readyAt_;
	Time settledAt_;
};

} // namespace ledpulse::channels
