#pragma once

#include <variant>

#include "daemon/bus/bus.h"
#include "led/led.h"

namespace ledpulse::daemon {

/// Emits PropertiesChanged for the properties of one interface whose values differ from
/// those last announced: at once, or at a limited rate during a fade, a trigger or a flood.
class ChangeSignal
{
public:
	struct Property {
		using Value = std::variant<uint64_t, std::string>;

		const char *name;
		/// Anything that changes when the property does.
		std::function<Value()> read;
		Value announced{};
	};

	/// For an LED, which it observes.
	ChangeSignal(const Bus &bus, sdbus::IObject &object, const char *interface, led::Led &led,
	             Timers &timers, std::vector<Property> properties);
	/// For an owner that calls check().
	ChangeSignal(const Bus &bus, sdbus::IObject &object, const char *interface, Timers &timers,
	             std::vector<Property> properties);

	void check(bool limited);

private:
	void emit();

	const Bus &bus_;
	sdbus::IObject &object_;
	const char *interface_;
	Timers &timers_;
	std::vector<Property> properties_;
	Timer timer_;
	Time quietUntil_;
};

} // namespace ledpulse::daemon
