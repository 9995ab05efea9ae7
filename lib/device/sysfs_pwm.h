#pragma once

#include "base/fd.h"
#include "device/pin.h"

namespace ledpulse::device {

/// A kernel PWM channel. It is found by its device, since pwmchip numbers change between boots,
/// and it stays exported and enabled when closed, since a disabled pin may float.
class SysfsPwm final : public Pwm
{
public:
	enum class Start : uint8_t { Low, AsFound };
	static constexpr const char *usualLocks = "/run/ledpulse";

	SysfsPwm(const std::filesystem::path &classDirectory, const Pin &pin, Duration period,
	         const std::filesystem::path &lockDirectory = usualLocks, Start start = Start::Low);
	SysfsPwm(const SysfsPwm &) = delete;
	SysfsPwm &operator=(const SysfsPwm &) = delete;
	~SysfsPwm() override;

	int write(Duration high) noexcept override;
	bool unplugged() const noexcept override;
	/// How long it was high in each period when it had been opened.
	Duration found() const { return found_; }

private:
	void startLow(const Pin &pin);
	bool keepRunning();
	int setDuty(Duration high) noexcept;

	std::filesystem::path channel_;
	std::filesystem::path dutyPath_;
	Fd lockFile_;
	Fd dutyCycle_;
	Fd enable_;
	Duration period_;
	Duration found_{};
	bool activeLow_;
};

} // namespace ledpulse::device
