// SPDX-License-Identifier: MIT
#include "device/sysfs_pwm.h"

#include <algorithm>
#include <array>
#include <thread>

#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>

#include "base/error.h"
#include "base/text.h"
#include "device/sysfs_bus.h"

namespace ledpulse::device {

namespace fs = std::filesystem;

namespace {

/// udev hands a new channel to the service's group only after it has appeared, and the guard of
/// a daemon that has just died still holds its lock for a moment.
constexpr Duration retryTimeout = 2s;

template <typename Attempt>
int retryWhile(int transientError, Attempt attempt)
{
	const Time deadline = std::chrono::steady_clock::now() + retryTimeout;
	for (;;) {
		const int error = attempt();
		if (error != transientError || std::chrono::steady_clock::now() > deadline)
			return error;
		std::this_thread::sleep_for(5ms);
	}
}

Fd openAttribute(const fs::path &path)
{
	Fd file;
	const int error = retryWhile(EACCES, [&] {
		const int fd = open(path.c_str(), O_WRONLY | O_CLOEXEC);
		const int result = fd < 0 ? errno : 0;
		file = Fd(fd);
		return result;
	});

	if (error == EACCES || error == EROFS)
		throw MissingChip(
		    fmt::format("no permission to write {}: {}; run as root, or as the service's user with "
		                "ledpulse's udev rule installed",
		                path.string(), errorText(error)));
	if (error)
		fail("cannot open {}: {}", path.string(), errorText(error));
	return file;
}

/// Returns 0 or an errno.
int store(const Fd &attribute, std::string_view text) noexcept
{
	return pwrite(attribute.get(), text.data(), text.size(), 0) < 0 ? errno : 0;
}

void setAttribute(const fs::path &path, const std::string &value)
{
	if (const int error = store(openAttribute(path), value + '\n'))
		fail("the PWM driver refuses {} for {}: {}", value, path.string(), errorText(error));
}

Duration readTime(const fs::path &path)
{
	const std::string text = readFile(path, 32);
	return Duration(parseNumber<int64_t>(text.substr(0, text.find('\n'))).value_or(0));
}

fs::path findChip(const fs::path &classDirectory, const Pin &pin)
{
	Names all;
	std::vector<fs::path> matches;
	std::error_code ignored;
	const fs::path wanted = pin.chip.starts_with('/') ? fs::canonical(pin.chip, ignored) : "";
	for (const auto &entry : fs::directory_iterator(classDirectory, ignored)) {
		const fs::path device = fs::canonical(entry.path() / "device", ignored);
		all.push_back(device.filename());
		if (device.filename() == pin.chip || (!wanted.empty() && device == wanted))
			matches.push_back(entry.path());
	}

	if (matches.empty())
		throw MissingChip(fmt::format("PWM device {} not found; {}", quote(pin.chip),
		                              all.empty()
		                                  ? "this machine has none: enable it in the device tree"
		                                  : "this machine has " + join(all)));
	if (matches.size() > 1)
		fail("PWM device {} is ambiguous; give its path under /sys/devices", quote(pin.chip));
	return matches.front();
}

fs::path exportChannel(const fs::path &chip, const Pin &pin)
{
	fs::path channel = chip / fmt::format("pwm{}", pin.offset);
	if (fs::exists(channel))
		return channel;

	const int error = store(openAttribute(chip / "export"), fmt::format("{}\n", pin.offset));
	if (error == EBUSY)
		fail("{} is busy: a kernel driver holds it; /sys/kernel/debug/pwm names the driver",
		     describe(pin));
	if (error)
		fail("{} not found: {}; {} gives the number of channels", describe(pin), errorText(error),
		     (chip / "npwm").string());
	return channel;
}

/// Returns an invalid Fd if \a directory is missing, as it is where the service has never run. Any
/// user who may write the PWM channel may open the lock file.
Fd openLockFile(const fs::path &directory, const fs::path &chip, const Pin &pin, const Fd &channel)
{
	std::string name = fmt::format("pwm{}{}", pin.offset, fs::canonical(chip / "device").string());
	std::ranges::replace(name, '/', '-');
	const fs::path path = directory / name;

	constexpr mode_t mode = 0660;
	Fd file(open(path.c_str(), O_RDONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode));
	if (!file)
		return Fd(open(path.c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));

	// Only root changes the group. The service may not call fchown(), and does not need to, because
	// it owns the files that it creates and root can open them anyway.
	if (struct stat status{}; geteuid() == 0 && fstat(channel.get(), &status) == 0) {
		std::ignore = fchown(file.get(), 0, status.st_gid);
		fchmod(file.get(), mode);
	}
	return file;
}

void lock(const Fd &file, const Pin &pin)
{
	const auto attempt = [&] { return flock(file.get(), LOCK_EX | LOCK_NB) < 0 ? errno : 0; };
	if (retryWhile(EWOULDBLOCK, attempt))
		fail("{} is busy: it is held by ledpulse; stop the other daemon", describe(pin));
}

class PwmBackend final : public Backend
{
public:
	std::unique_ptr<Output> output(const Pin &pin, const OutputConfig &config) override
	{
		return std::make_unique<SysfsPwm>("/sys/class/pwm", pin, config);
	}
};

} // namespace

const OutputKind pwmChannel{
    .noun = "PWM channel",
    .capability = Capability::DutyCycle,
    .hasDeviceNode = false,
    .makeBackend = []() -> std::unique_ptr<Backend> { return std::make_unique<PwmBackend>(); },
};

SysfsPwm::SysfsPwm(const fs::path &classDirectory, const Pin &pin, const OutputConfig &config,
                   const fs::path &lockDirectory)
    : Output(expectedInfo(pin, config)), period_(config.period), activeLow_(pin.activeLow)
{
	const fs::path chip = findChip(classDirectory, pin);
	info_.device = fs::path(pin.chip).filename();
	info_.canSleep = isOnSleepingBus(chip);
	channel_ = exportChannel(chip, pin);
	dutyPath_ = channel_ / "duty_cycle";
	dutyCycle_ = openAttribute(dutyPath_);

	// The kernel records no owner for an exported PWM channel, so ledpulse locks it. A lock in
	// sysfs holds only within one mount, and PrivateNetwork= gives the service its own mount, so a
	// file in lockDirectory is locked as well.
	lock(dutyCycle_, pin);
	lockFile_ = openLockFile(lockDirectory, chip, pin, dutyCycle_);
	if (lockFile_)
		lock(lockFile_, pin);

	if (config.start != OutputConfig::Start::AsFound || !keepRunning())
		configure(pin);
	enable_ = openAttribute(channel_ / "enable");
}

SysfsPwm::~SysfsPwm()
{
	// The guard's process shares this lock, so closing the file would not release it, and the PWM
	// channel would be busy when its chip comes back.
	if (lockFile_ && unplugged())
		flock(lockFile_.get(), LOCK_UN);
}

void SysfsPwm::configure(const Pin &pin)
{
	// The duty cycle may never exceed the period, so clear it first. That write fails harmlessly on
	// a new PWM channel, which has no period yet.
	if (readTime(channel_ / "period") != period_) {
		std::ignore = store(dutyCycle_, "0\n");
		setAttribute(channel_ / "period", std::to_string(period_.count()));
	}

	if (const int error = setDuty(Duration(info_.initialValue)))
		fail("cannot set {}: {}", describe(pin), errorText(error));
	if (readFile(channel_ / "polarity", 32).starts_with("inversed")) {
		setAttribute(channel_ / "enable", "0");
		setAttribute(channel_ / "polarity", "normal");
	}
	setAttribute(channel_ / "enable", "1");
}

/// Returns false, and changes nothing, if the channel is not running.
bool SysfsPwm::keepRunning()
{
	const Duration period = readTime(channel_ / "period");
	if (period == 0ns || !readFile(channel_ / "enable", 32).starts_with('1'))
		return false;

	// Many drivers change the polarity only while the channel is disabled.
	activeLow_ ^= readFile(channel_ / "polarity", 32).starts_with("inversed");
	const Duration duty = scaled(period_, ratio(std::min(readTime(dutyPath_), period), period));
	info_.initialValue = static_cast<uint32_t>((activeLow_ ? period_ - duty : duty).count());

	if (period < period_)
		setAttribute(channel_ / "period", std::to_string(period_.count()));
	if (period != period_)
		setAttribute(dutyPath_, std::to_string(duty.count()));
	if (period > period_)
		setAttribute(channel_ / "period", std::to_string(period_.count()));
	return true;
}

bool SysfsPwm::unplugged() const noexcept
{
	struct stat held{};
	struct stat named{};
	return fstat(dutyCycle_.get(), &held) < 0 || stat(dutyPath_.c_str(), &named) < 0 ||
	       held.st_ino != named.st_ino;
}

int SysfsPwm::write(uint32_t value) noexcept
{
	if (const int error = setDuty(Duration(value)))
		return error;
	// The kernel disables the PWM channel for a suspend, and a resume that fails part way leaves it
	// disabled. A disabled PWM channel accepts any duty cycle without an error, so enable it again.
	return store(enable_, "1\n");
}

int SysfsPwm::setDuty(Duration high) noexcept
{
	const Duration duty = activeLow_ ? period_ - high : high;
	std::array<char, 24> text{};
	char *end = std::to_chars(text.data(), &text.back(), duty.count()).ptr;
	*end++ = '\n';
	return store(dutyCycle_, {text.data(), end});
}

} // namespace ledpulse::device
