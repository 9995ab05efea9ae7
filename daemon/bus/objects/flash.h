// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/objects/change_signal.h"
#include "daemon/bus/objects/interface.h"
#include "dbus/flash_adaptor.h"
#include "flash/flash_led.h"

namespace ledpulse::daemon {

class FlashInterface final : public Interface<io::ledpulse1::Flash_adaptor>
{
public:
	FlashInterface(Bus &bus, const std::string &path, flash::FlashLed &led);

private:
	void Strobe(sdbus::Result<uint32_t, uint64_t> &&call, uint32_t durationUs) override;
	uint32_t StrobeAt(const uint64_t &startNs, const uint32_t &durationUs, const uint32_t &count,
	                  const uint32_t &periodUs) override;
	void Arm(sdbus::Result<uint32_t> &&call, uint32_t delayUs, uint32_t durationUs,
	         uint32_t count) override;
	void Follow(sdbus::Result<uint32_t> &&call, uint32_t delayUs, uint32_t durationUs) override;
	void Repeat(sdbus::Result<uint32_t> &&call, uint64_t startNs, uint32_t durationUs,
	            uint64_t periodNs) override;
	void Move(const uint32_t &id, const uint64_t &startNs, const uint32_t &durationUs,
	          const uint64_t &periodNs) override;
	void Cancel(sdbus::Result<> &&call, uint32_t id) override;
	void Stop(sdbus::Result<> &&call) override;

	uint32_t TimeoutUs() override { return MaxTimeoutUs(); }
	uint32_t MaxTimeoutUs() override;
	uint32_t FlashMicroamps() override;
	bool Strobing() override { return led_.strobing(); }
	uint64_t ReadyAtNs() override { return toNs(led_.readyAt()); }
	std::string Interlock() override { return led_.interlock(); }
	uint32_t TriggerLatencyUs() override;

	using Request = std::function<void(const std::string &caller, const led::Completion &)>;
	void onceTracked(sdbus::Result<uint32_t> &&call, Request request);
	/// The key under which this flash's requests wait in PeerTracker. A claim's key has a newline.
	std::string trackerKey() const { return led_.config().name + "\tshots"; }
	void emitBatch(const flash::ShotLog::Batch &batch);

	flash::FlashLed &led_;
	ChangeSignal changes_;
};

} // namespace ledpulse::daemon
