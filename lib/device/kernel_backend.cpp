#include "device/kernel_backend.h"

#include <thread>
#include <utility>

#include "base/error.h"
#include "device/sysfs_pwm.h"

namespace ledpulse::device {

namespace {

constexpr const char *pwmClass = "/sys/class/pwm";

/// The guard of a daemon that has just died still holds the lines for a moment.
constexpr Duration patienceWithPredecessor = 500ms;

[[noreturn]] void refuse(bool mayPass, const std::string &message)
{
	if (mayPass)
		throw PassingFailure(message);
	throw std::runtime_error(message);
}

} // namespace

template <typename Request>
auto KernelBackend::claim(const Pin &pin, Request request)
{
	const Location location = inventory_.find(pin);
	std::string &owner = claimedBy_[describe(location)];

	for (bool holderUnseen = false;;) {
		try {
			auto line = request(*location.device, location.offset);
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
				throw PassingFailure(message);
		}

		if (!owner.empty() && owner != pin.label)
			fail("{} is used twice: it is {}, which is also {}; give each its own line",
			     describe(pin), describe(location), owner);

		// No holder may mean that the line was freed just now, which is worth one more try.
		const std::string holder = location.device->line(location.offset).consumer;
		if (holder.empty() && !std::exchange(holderUnseen, true))
			continue;

		const Time now = std::chrono::steady_clock::now();
		patienceEnds_ = patienceEnds_.value_or(now + patienceWithPredecessor);
		if (holder != consumerName || now > *patienceEnds_)
			refuse(
			    holder == consumerName,
			    fmt::format(
			        "{} is busy: {} is held by {}; stop that program or driver, or use another line",
			        describe(pin), describe(location),
			        holder.empty() ? "the kernel" : quote(holder)));
		std::this_thread::sleep_for(2ms);
	}
}

std::unique_ptr<Output> KernelBackend::output(const Pin &pin, bool high)
{
	return claim(pin, [&](const GpioChip &device, unsigned offset) {
		return device.requestOutput(offset, pin, high);
	});
}

std::unique_ptr<Output> KernelBackend::keepOutput(const Pin &pin, bool &high)
{
	return claim(pin, [&](const GpioChip &device, unsigned offset) {
		return device.keepOutput(offset, pin, high);
	});
}

std::unique_ptr<Input> KernelBackend::input(const Pin &pin)
{
	return claim(pin, [&](const GpioChip &device, unsigned offset) {
		return device.requestInput(offset, pin);
	});
}

std::string KernelBackend::deviceOf(const Pin &pin) const
{
	return pin.pwm ? std::filesystem::path(pin.chip).filename().string()
	               : inventory_.find(pin).device->name();
}

std::unique_ptr<Pwm> KernelBackend::pwm(const Pin &pin, Duration period)
{
	return std::make_unique<SysfsPwm>(pwmClass, pin, period);
}

std::unique_ptr<Pwm> KernelBackend::keepPwm(const Pin &pin, Duration period, Duration &high)
{
	auto channel = std::make_unique<SysfsPwm>(pwmClass, pin, period, SysfsPwm::usualLocks,
	                                          SysfsPwm::Start::AsFound);
	high = channel->found();
	return channel;
}

void KernelBackend::rescan()
{
	inventory_ = GpioInventory();
	patienceEnds_.reset();
}

} // namespace ledpulse::device
