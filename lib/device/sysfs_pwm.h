// SPDX-License-Identifier: MIT
#pragma once

#include "base/fd.h"
#include "device/backend.h"

namespace ledpulse::device {

/// A kernel PWM channel. It is found by its device, since pwmchip numbers change between boots,
/// and it stays exported and enabled when closed, since a disabled pin may float.
class SysfsPwm final : public Output
{
public:
	static constexpr const char *usualLocks = "/run/ledpulse";

	SysfsPwm(const std::filesystem::path &classDirectory, const Pin &pin,
	         const OutputConfig &config, const std::filesystem::path &lockDirectory = usualLocks);
	SysfsPwm(const SysfsPwm &) = delete;
	SysfsPwm &operator=(const SysfsPwm &) = delete;
	~SysfsPwm() override;

	int write(uint32_t value) noexcept override;
	bool unplugged() const noexcept override;

private:
	void configure(const Pin &pin);
	bool keepRunning();
	int setDuty(Duration high) noexcept;

	std::filesystem::path channel_;
	std::filesystem::path dutyPath_;
	Fd lockFile_;
	Fd dutyCycle_;
	Fd enable_;
	Duration period_;
	bool activeLow_;
};

} // namespace ledpulse::device
