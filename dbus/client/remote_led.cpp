// SPDX-License-Identifier: MIT
#include "dbus/client/remote_led.h"

#include "dbus/client/pending_call.h"
#include "dbus/flash_proxy.h"
#include "dbus/led_proxy.h"
#include "dbus/multicolor_proxy.h"
#include "dbus/names.h"
#include "dbus/torch_proxy.h"

namespace ledpulse::client {

namespace {

class Proxies final : public io::ledpulse1::Led_proxy,
                      public io::ledpulse1::Multicolor_proxy,
                      public io::ledpulse1::Torch_proxy,
                      public io::ledpulse1::Flash_proxy
{
public:
	explicit Proxies(sdbus::IProxy &proxy)
	    : Led_proxy(proxy), Multicolor_proxy(proxy), Torch_proxy(proxy), Flash_proxy(proxy)
	{
	}

private:
	/// These handlers are never called, because Service::listen() subscribes for all LEDs at once.
	void onStrobed(const uint32_t & /*id*/, const uint64_t & /*on*/, const uint64_t & /*off*/,
	               const std::string & /*outcome*/) override
	{
	}

	void onReported(const uint32_t & /*id*/, const uint64_t & /*first*/, const BusShots & /*shots*/,
	                const uint64_t & /*missed*/, const std::string & /*end*/) override
	{
	}
};

BusProperties variantsOf(const std::map<std::string, std::string> &texts)
{
	BusProperties values;
	for (const auto &[key, value] : texts)
		values.emplace(key, sdbus::Variant(value));
	return values;
}

bool hasFlash(const Properties &led)
{
	return led.values.contains("Strobing");
}

} // namespace

template <typename Call>
auto RemoteLed::call(Call method) const
{
	const Service::Impl &impl = *service_.impl_;
	return impl.translateErrors([&] {
		const auto object = dbus::makeProxy(*impl.connection, impl.daemon, path_);
		Proxies proxies(*object);
		return method(proxies);
	});
}

RemoteLed::RemoteLed(Service &service, const std::string &name)
    : service_(service), name_(name), path_(dbus::ledPath(name))
{
	if (auto found = service.impl_->propertiesOf(path_)) {
		properties_ = std::move(*found);
		return;
	}

	Names names;
	for (const Properties &led : service.leds())
		names.push_back(led.text("Name"));
	failWith(Status::NoSuchLed, "there is no LED {}; the LEDs are: {}", quote(name), join(names));
}

bool RemoteLed::turnOffAtOnce(Service &service, const std::string &name, Light light, uint32_t id)
{
	const Service::Impl &impl = *service.impl_;
	try {
		const auto object = dbus::makeProxy(*impl.connection, impl.daemon, dbus::ledPath(name));
		Proxies led(*object);
		if (light == Light::Torch)
			led.Off();
		else if (light == Light::Shots && id != 0)
			led.Cancel(id);
		else if (light == Light::Shots)
			led.Stop();
		else
			led.SetBrightness(0);
		return true;
	} catch (const sdbus::Error &error) {
		const std::string &kind = error.getName();
		if (kind.starts_with("org.freedesktop.DBus.Error.Unknown") ||
		    kind == "org.freedesktop.DBus.Error.AccessDenied")
			return false;
		impl.throwFailure(error);
	}
}

void RemoteLed::noteIfHidden() const
{
	if (const auto &claims = properties_.get<Claims>("Claims"); !claims.empty())
		printNote(fmt::format("{} is claimed by {}, and shows this once it is released", name_,
		                      show(claims)));
	if (properties_.get<bool>("Blanked"))
		printNote(
		    name_ +
		    " is blanked, and stays dark until `ledpulsectl blank NAME off` or SetBlanked(false)");
}

const Names &RemoteLed::colors() const
{
	if (!properties_.values.contains("Colors"))
		failWith(Status::Usage, "{} has only one colour", name_);
	return properties_.get<Names>("Colors");
}

void RemoteLed::requireFlash() const
{
	if (hasFlash(properties_))
		return;

	Names names;
	for (const Properties &led : service_.leds()) {
		if (hasFlash(led))
			names.push_back(led.text("Name"));
	}
	failWith(Status::Usage, "{} has no torch or flash; {}", name_,
	         names.empty() ? "no LED of this board has" : "these have: " + join(names));
}

void RemoteLed::requireTorch() const
{
	requireFlash();
	if (!properties_.values.contains("Active"))
		failWith(
		    Status::Usage,
		    R"({} has no torch; if the lamp may stay on, add "torch": true to it in the board file)",
		    name_);
}

void RemoteLed::setBrightness(uint32_t level) const
{
	call([&](Proxies &led) { led.SetBrightness(level); });
}

uint32_t RemoteLed::compareAndSet(uint32_t expected, uint32_t level, uint32_t milliseconds) const
{
	return call([&](Proxies &led) { return led.CompareAndSet(expected, level, milliseconds); });
}

void RemoteLed::setColor(const std::vector<uint32_t> &intensity, uint32_t level) const
{
	call([&](Proxies &led) { led.SetColor(intensity, level); });
}

void RemoteLed::fade(uint32_t level, uint32_t milliseconds) const
{
	call([&](Proxies &led) { led.Fade(level, milliseconds); });
}

void RemoteLed::setTrigger(const std::string &trigger,
                           const std::map<std::string, std::string> &parameters) const
{
	call([&](Proxies &led) { led.SetTrigger(trigger, variantsOf(parameters)); });
}

void RemoteLed::claim(const std::string &name, int32_t priority, const ClaimState &state) const
{
	BusProperties values = variantsOf(state.parameters);
	if (state.brightness)
		values.emplace("brightness", sdbus::Variant(*state.brightness));
	if (!state.intensity.empty())
		values.emplace("intensity", sdbus::Variant(state.intensity));
	if (!state.trigger.empty())
		values.emplace("trigger", sdbus::Variant(state.trigger));
	values.emplace("timeout_ms", sdbus::Variant(state.timeoutMs));
	values.emplace("hold", sdbus::Variant(state.hold));
	call([&](Proxies &led) { led.Claim(name, priority, values); });
}

void RemoteLed::release(const std::string &name) const
{
	call([&](Proxies &led) { led.Led_proxy::Release(name); });
}

Claims RemoteLed::claims() const
{
	return service_.impl_->propertiesOf(path_).value_or(Properties()).get<Claims>("Claims");
}

void RemoteLed::setBlanked(bool blanked) const
{
	call([&](Proxies &led) { led.SetBlanked(blanked); });
}

void RemoteLed::resync() const
{
	call([](Proxies &led) { led.Resync(); });
}

void RemoteLed::torchOn(uint32_t milliseconds) const
{
	send(torchInterface, "On", "u", milliseconds)->wait();
}

void RemoteLed::torchHold() const
{
	send(torchInterface, "Hold", "")->wait();
}

void RemoteLed::torchOff() const
{
	call([](Proxies &led) { led.Off(); });
}

bool RemoteLed::torchActive() const
{
	return send(propertiesInterface, "Get", "ss", torchInterface, "Active")->result<int>("b") != 0;
}

std::string RemoteLed::torchEndReason() const
{
	return send(propertiesInterface, "Get", "ss", torchInterface, "EndReason")
	    ->result<const char *>("s");
}

uint32_t RemoteLed::strobe(uint32_t durationUs) const
{
	return send(flashInterface, "Strobe", "u", durationUs)->result<uint32_t>("u");
}

uint32_t RemoteLed::strobeAt(Time start, uint32_t durationUs, uint32_t count,
                             uint32_t periodUs) const
{
	return send(flashInterface, "StrobeAt", "tuuu", toNs(start), durationUs, count, periodUs)
	    ->result<uint32_t>("u");
}

uint32_t RemoteLed::arm(uint32_t delayUs, uint32_t durationUs, uint32_t count) const
{
	return send(flashInterface, "Arm", "uuu", delayUs, durationUs, count)->result<uint32_t>("u");
}

uint32_t RemoteLed::follow(uint32_t delayUs, uint32_t durationUs) const
{
	return send(flashInterface, "Follow", "uu", delayUs, durationUs)->result<uint32_t>("u");
}

uint32_t RemoteLed::repeat(Time start, uint32_t durationUs, Duration period) const
{
	const auto periodNs = static_cast<uint64_t>(period.count());
	return send(flashInterface, "Repeat", "tut", toNs(start), durationUs, periodNs)
	    ->result<uint32_t>("u");
}

void RemoteLed::cancel(uint32_t id) const
{
	call([&](Proxies &led) { led.Cancel(id); });
}

void RemoteLed::stop() const
{
	call([](Proxies &led) { led.Stop(); });
}

} // namespace ledpulse::client
