// SPDX-License-Identifier: MIT
#pragma once

#include "dbus/client/service.h"

namespace ledpulse::client {

class PendingCall;

/// What a claim is to show, and for how long.
struct ClaimState {
	std::optional<uint32_t> brightness;
	/// An empty intensity or trigger is left out of the request.
	std::vector<uint32_t> intensity;
	std::string trigger;
	std::map<std::string, std::string> parameters;
	uint32_t timeoutMs = 0;
	bool hold = false;
};

/// Selects what turnOffAtOnce() calls: Torch.Off, Flash.Stop (or Cancel) or SetBrightness(0).
enum class Light : uint8_t { Torch, Shots, Any };

/// A proxy for one LED. Most methods call the D-Bus method of the same name; see the XML files.
class RemoteLed
{
public:
	/// Reads the LED's properties. Throws Status::NoSuchLed, with a list of the valid names.
	RemoteLed(Service &service, const std::string &name);

	/// Turns \a light off without reading any property first, because on a flooded bus that read
	/// can time out and leave the light on. Returns false if the light does not exist or access is
	/// denied. The caller then takes the normal path, which has the better error message. With
	/// Light::Shots, an \a id other than 0 ends only that request.
	static bool turnOffAtOnce(Service &service, const std::string &name, Light light,
	                          uint32_t id = 0);

	const std::string &name() const { return name_; }
	const std::string &path() const { return path_; }

	/// The properties as the constructor read them.
	const Properties &properties() const { return properties_; }
	const Levels &levels() const { return properties_.get<Levels>("LevelsMicroamps"); }

	/// Prints a note if blanking or a claim hides the base level.
	void noteIfHidden() const;

	/// Throws Status::Usage unless the LED is multicolour.
	const Names &colors() const;

	/// These throw Status::Usage if the LED has no flash, or no torch.
	void requireFlash() const;
	void requireTorch() const;

	void setBrightness(uint32_t level) const;
	uint32_t compareAndSet(uint32_t expected, uint32_t level, uint32_t milliseconds) const;
	void setColor(const std::vector<uint32_t> &intensity, uint32_t level) const;
	void fade(uint32_t level, uint32_t milliseconds) const;
	void setTrigger(const std::string &trigger,
	                const std::map<std::string, std::string> &parameters) const;
	void claim(const std::string &name, int32_t priority, const ClaimState &state) const;
	void release(const std::string &name) const;
	/// Reads the current claims from the daemon.
	Claims claims() const;
	void setBlanked(bool blanked) const;
	void resync() const;

	void torchOn(uint32_t milliseconds) const;
	void torchHold() const;
	void torchOff() const;
	bool torchActive() const;
	std::string torchEndReason() const;

	/// These return the request's id.
	uint32_t strobe(uint32_t durationUs) const;
	uint32_t strobeAt(Time start, uint32_t durationUs, uint32_t count, uint32_t periodUs) const;
	uint32_t arm(uint32_t delayUs, uint32_t durationUs, uint32_t count) const;
	uint32_t follow(uint32_t delayUs, uint32_t durationUs) const;
	uint32_t repeat(Time start, uint32_t durationUs, Duration period) const;
	void cancel(uint32_t id) const;
	void stop() const;

private:
	friend class OwnLight;

	/// Every call that is made while an OwnLight exists goes through send(). See pending_call.h.
	template <typename... Args>
	std::unique_ptr<PendingCall> send(const char *interface, const char *method,
	                                  const char *signature, Args... args) const;
	template <typename Call>
	auto call(Call method) const;

	Service &service_;
	std::string name_;
	std::string path_;
	Properties properties_;
};

} // namespace ledpulse::client
