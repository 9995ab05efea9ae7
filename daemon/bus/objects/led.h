// SPDX-License-Identifier: MIT
#pragma once

#include "daemon/bus/objects/change_signal.h"
#include "daemon/bus/objects/dictionary.h"
#include "daemon/bus/objects/interface.h"
#include "dbus/led_adaptor.h"

namespace ledpulse::daemon {

class LedInterface final : public Interface<io::ledpulse1::Led_adaptor>
{
public:
	LedInterface(Bus &bus, const std::string &path, led::Led &led);

private:
	void SetBrightness(sdbus::Result<> &&call, uint32_t level) override;
	void StepBrightness(sdbus::Result<uint32_t> &&call, int32_t steps) override;
	void CompareAndSet(sdbus::Result<uint32_t> &&call, uint32_t expected, uint32_t level,
	                   uint32_t ms) override;
	void Fade(const uint32_t &level, const uint32_t &ms) override;
	void SetTrigger(const std::string &trigger, const Dictionary &parameters) override;
	void Claim(sdbus::Result<> &&call, std::string name, int32_t priority,
	           Dictionary state) override;
	void Release(sdbus::Result<> &&call, std::string name) override;
	void SetBlanked(sdbus::Result<> &&call, bool blanked) override;
	void Resync(sdbus::Result<> &&call) override;

	void Brightness(const uint32_t &value) override;
	uint32_t Brightness() override { return led_.brightness(); }
	uint32_t TargetBrightness() override { return led_.base().target(); }
	uint32_t LastLitBrightness() override { return led_.base().lastLit(); }
	std::vector<sdbus::Struct<std::string, int32_t>> Claims() override;
	uint32_t ActualBrightness() override { return led_.actualBrightness(); }
	std::string Trigger() override { return led_.trigger(); }
	bool Blanked() override { return led_.blanked(); }
	Names Faults() override;
	std::map<std::string, uint64_t> Statistics() override;

	std::string Name() override { return led_.config().name; }
	std::string Chip() override { return led_.config().circuit.chip->name; }
	std::string Function() override { return led_.config().function; }
	std::string Color() override { return led_.config().color; }
	uint32_t MaxBrightness() override { return led_.maxBrightness(); }
	std::vector<uint32_t> LevelsMicroamps() override { return led_.config().scale.microamps; }
	std::string Scale() override { return led_.config().scale.linear() ? "linear" : "non-linear"; }
	Names Triggers() override;

	/// Runs \a request, which sets the base level, and so cancels any Torch.Hold that is still
	/// waiting.
	template <typename Request>
	void changeBase(Request request)
	{
		withBusErrors(request);
		bus_.peers().cancel(led_.config().name);
	}

	void setLevel(uint32_t level, const led::Completion &done);
	void claimOnceTracked(const led::Claim &claim, PeerTracker::Outcome outcome,
	                      const led::Completion &done);
	/// Cancels a claim called \a name that is still waiting in PeerTracker. Its call returns
	/// success.
	void supersede(const std::string &name);
	std::string keyOf(const std::string &claim) const { return led_.config().name + '\n' + claim; }

	led::Led &led_;
	ChangeSignal changes_;
	ChangeSignal claimChanges_;
	bool superseding_ = false;
};

} // namespace ledpulse::daemon
