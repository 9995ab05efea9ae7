// SPDX-License-Identifier: MIT

// These tests use a directory that imitates sysfs. tests/boards covers the real sysfs.

#include "device/sysfs_pwm.h"

#include "support.h"

namespace ledpulse::test {

namespace {

class PwmChannel : public testing::Test
{
protected:
	PwmChannel()
	{
		for (const auto &[chip, device] :
		     {std::pair("pwmchip0", "other.pwm"), {"pwmchip7", "2080000.pwm"}}) {
			sys.write(fmt::format("devices/{}/uevent", device), "");
			for (const char *attribute : {"duty_cycle", "period", "enable", "polarity"})
				sys.write(fmt::format("class/{}/pwm1/{}", chip, attribute), "");
			std::filesystem::create_symlink(sys / "devices" / device,
			                                sys / "class" / chip / "device");
		}
	}

	device::SysfsPwm open(const std::string &device, bool activeLow = false) const
	{
		return {sys / "class",
		        {.kind = &device::pwmChannel, .chip = device, .offset = 1, .activeLow = activeLow},
		        {.period = 40us},
		        sys / "run"};
	}

	/// A plain file keeps the end of a longer value, which sysfs does not.
	std::string attribute(const std::string &name) const
	{
		const std::string text = readFile(sys / "class/pwmchip7/pwm1" / name, 100);
		return text.substr(0, text.find('\n'));
	}

	TemporaryDirectory sys;
};

} // namespace

TEST_F(PwmChannel, IsFoundByItsDeviceAndStartsLow)
{
	device::SysfsPwm pwm = open("2080000.pwm");
	EXPECT_THAT((Names{attribute("period"), attribute("duty_cycle"), attribute("enable")}),
	            ElementsAre("40000", "0", "1"));

	EXPECT_EQ(pwm.write(10'000), 0);
	EXPECT_EQ(attribute("duty_cycle"), "10000");
}

TEST_F(PwmChannel, IsFoundByALinkToItsDevice)
{
	const device::SysfsPwm pwm = open(sys / "class/pwmchip7/device");
	EXPECT_EQ(attribute("period"), "40000");
}

TEST_F(PwmChannel, IsInvertedWhenActiveLow)
{
	const device::SysfsPwm pwm = open("2080000.pwm", true);
	EXPECT_EQ(attribute("duty_cycle"), "40000");
}

TEST_F(PwmChannel, IsEnabledAgainIfAResumeLeftItDisabled)
{
	device::SysfsPwm pwm = open("2080000.pwm");
	sys.write("class/pwmchip7/pwm1/enable", "0\n");

	EXPECT_EQ(pwm.write(10'000), 0);
	EXPECT_EQ(attribute("enable"), "1");
}

TEST_F(PwmChannel, IsBusyEvenThroughAnotherMountOfSysfs)
{
	namespace fs = std::filesystem;
	fs::create_directory(sys / "run");
	fs::copy(sys / "class", sys / "mount",
	         fs::copy_options::recursive | fs::copy_options::copy_symlinks);
	const auto openThere = [&](const char *device) {
		return errorOf([&] {
			const device::SysfsPwm pwm(sys / "mount",
			                           {.kind = &device::pwmChannel, .chip = device, .offset = 1},
			                           {.period = 40us}, sys / "run");
		});
	};

	{
		const device::SysfsPwm held = open("2080000.pwm");
		EXPECT_THAT(openThere("2080000.pwm"), HasSubstr("is busy"));
		EXPECT_EQ(readFile(sys / "mount/pwmchip7/pwm1/duty_cycle", 100), "");
		EXPECT_EQ(openThere("other.pwm"), "nothing was thrown");
	}
	EXPECT_EQ(openThere("2080000.pwm"), "nothing was thrown");
}

TEST_F(PwmChannel, CanSleepOnlyUnderASlowBus)
{
	namespace fs = std::filesystem;
	fs::rename(sys / "class/pwmchip7", sys / "devices/2080000.pwm/pwmchip7");
	fs::create_symlink(sys / "devices/2080000.pwm/pwmchip7", sys / "class/pwmchip7");

	for (const std::string bus : {"platform", "i2c", "spi", "usb"}) {
		fs::remove(sys / "devices/subsystem");
		fs::create_symlink("../bus/" + bus, sys / "devices/subsystem");
		EXPECT_EQ(open("2080000.pwm").info().canSleep, bus != "platform") << bus;
	}
}

TEST_F(PwmChannel, ListsTheDevicesWhenItsOwnIsMissing)
{
	EXPECT_THAT(errorOf([&] { open("pwmchip7"); }),
	            AllOf(HasSubstr("not found"), HasSubstr("2080000.pwm")));
}

} // namespace ledpulse::test
