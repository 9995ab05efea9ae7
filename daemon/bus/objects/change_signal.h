// SPDX-License-Identifier: MIT
#pragma once

#include <variant>

#include "daemon/bus/bus.h"
#include "led/led.h"

namespace ledpulse::daemon {

/// Emits PropertiesChanged for those properties of one interface that have changed since they were
/// last emitted. The signal is immediate, but is rate-limited during a fade, a trigger or a flood.
class ChangeSignal
{
public:
	struct Property {
		using Value = std::variant<uint64_t, std::string>;

		const char *name;
		/// Returns a value that changes whenever the property does. It need not be the property's
		/// value.
		std::function<Value()> read;
		Value emitted{};
	};

	/// Calls check() whenever \a led changes.
	ChangeSignal(const Bus &bus, sdbus::IObject &object, const char *interface, led::Led &led,
	             std::vector<Property> properties);
	/// With this constructor, the owner must call check().
	ChangeSignal(const Bus &bus, sdbus::IObject &object, const char *interface,
	             std::vector<Property> properties);

	void check(bool limited);

private:
	void emit();

	const Bus &bus_;
	sdbus::IObject &object_;
	const char *interface_;
	std::vector<Property> properties_;
	Timer timer_;
	Time nextEmit_;
};

} // namespace ledpulse::daemon
