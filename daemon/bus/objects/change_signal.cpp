// SPDX-License-Identifier: MIT
#include "daemon/bus/objects/change_signal.h"

#include <algorithm>
#include <utility>

#include "daemon/bus/objects/reply.h"

namespace ledpulse::daemon {

namespace {

constexpr Duration minInterval = 100ms;

} // namespace

ChangeSignal::ChangeSignal(const Bus &bus, sdbus::IObject &object, const char *interface,
                           led::Led &led, std::vector<Property> properties)
    : ChangeSignal(bus, object, interface, std::move(properties))
{
	led.observe([this, &led] { check(led.changesByItself()); });
}

ChangeSignal::ChangeSignal(const Bus &bus, sdbus::IObject &object, const char *interface,
                           std::vector<Property> properties)
    : bus_(bus), object_(object), interface_(interface), properties_(std::move(properties)),
      timer_(bus.timers(), [this] { emit(); })
{
	for (Property &property : properties_)
		property.emitted = property.read();
}

void ChangeSignal::check(bool limited)
{
	const auto changed = [](const Property &property) {
		return property.read() != property.emitted;
	};
	if (!(limited || bus_.flooded()) || bus_.timers().now() >= nextEmit_)
		emit();
	else if (!timer_.running() && std::ranges::any_of(properties_, changed))
		timer_.start(nextEmit_);
}

void ChangeSignal::emit()
{
	if (bus_.congested())
		return timer_.start(bus_.timers().now() + minInterval);
	timer_.stop();

	Names changed;
	for (Property &property : properties_) {
		if (Property::Value value = property.read(); value != property.emitted) {
			property.emitted = std::move(value);
			changed.emplace_back(property.name);
		}
	}
	if (changed.empty())
		return;

	nextEmit_ = bus_.timers().now() + minInterval;
	sendIfPossible([&] { dbus::emitPropertiesChanged(object_, interface_, changed); });
}

} // namespace ledpulse::daemon
