// SPDX-License-Identifier: MIT

// GPIO lines, as a kind of output and as inputs.

#include <optional>
#include <thread>
#include <utility>

#include "base/error.h"
#include "device/gpio_inventory.h"
#include "device/sysfs_bus.h"

namespace ledpulse::device {

namespace {

/// The guard of a daemon that has just died still holds the lines for a moment.
constexpr Duration busyTimeout = 500ms;

class GpioBackend final : public Backend
{
public:
	std::unique_ptr<Output> output(const Pin &pin, const OutputConfig &config) override;
	std::unique_ptr<Input> input(const Pin &pin) override;
	void rescan() override;
	std::string canonicalName(const Pin &pin) override { return describe(inventory_.find(pin)); }

private:
	/// Runs \a attempt on the pin's line, and retries while another ledpulse process holds it.
	template <typename Attempt>
	auto request(const Pin &pin, Attempt attempt);

	GpioInventory inventory_;
	/// For each line, the label of the pin that requested it last.
	std::map<std::string, std::string> requestedBy_;
	std::optional<Time> busyDeadline_;
};

template <typename Attempt>
auto GpioBackend::request(const Pin &pin, Attempt attempt)
{
	const Location location = inventory_.find(pin);
	std::string &owner = requestedBy_[describe(location)];

	for (bool holderUnseen = false;;) {
		try {
			auto line = attempt(*location.device, location.offset);
			owner = pin.label;
			return line;
		} catch (const std::system_error &error) {
			const int code = error.code().value();
			if (code == EPERM || code == EACCES)
				fail(
				    "no permission to use {}: {}; the kernel or the service's device policy forbids it",
				    describe(location), errorText(code));
			const std::string message =
			    fmt::format("cannot request {}: {}", describe(location), errorText(code));
			if (code == ENODEV)
				throw MissingChip(message);
			if (code != EBUSY)
				throw TransientError(message);
		}

		if (!owner.empty() && owner != pin.label)
			fail("{} is used twice: it is {}, which is also {}; give each its own line",
			     describe(pin), describe(location), owner);

		// If the line has no consumer, it may have been released just now, so try once more.
		const std::string holder = location.device->line(location.offset).consumer;
		if (holder.empty() && !std::exchange(holderUnseen, true))
			continue;

		const Time now = std::chrono::steady_clock::now();
		busyDeadline_ = busyDeadline_.value_or(now + busyTimeout);
		const std::string message = fmt::format(
		    "{} is busy: {} is held by {}; stop that program or driver, or use another line",
		    describe(pin), describe(location), holder.empty() ? "the kernel" : quote(holder));
		if (holder != consumerName)
			throw std::runtime_error(message);
		if (now > *busyDeadline_)
			throw TransientError(message);
		std::this_thread::sleep_for(2ms);
	}
}

std::unique_ptr<Output> GpioBackend::output(const Pin &pin, const OutputConfig &config)
{
	return request(pin, [&](const GpioChip &chip, unsigned offset) {
		Output::Info info = expectedInfo(pin, config);
		info.device = chip.name();
		info.canSleep = isOnSleepingBus("/sys/bus/gpio/devices/" + chip.name());
		return config.start == OutputConfig::Start::AsFound ? chip.keepOutput(offset, pin, info)
		                                                    : chip.requestOutput(offset, pin, info);
	});
}

std::unique_ptr<Input> GpioBackend::input(const Pin &pin)
{
	return request(
	    pin, [&](const GpioChip &chip, unsigned offset) { return chip.requestInput(offset, pin); });
}

void GpioBackend::rescan()
{
	inventory_ = GpioInventory();
	busyDeadline_.reset();
}

} // namespace

const OutputKind gpioLine{
    .noun = "line",
    .capability = Capability::Switch,
    .hasDeviceNode = true,
    .makeBackend = []() -> std::unique_ptr<Backend> { return std::make_unique<GpioBackend>(); },
};

} // namespace ledpulse::device
