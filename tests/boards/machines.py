# SPDX-License-Identifier: MIT
"""Descriptions of the emulated boards."""

from dataclasses import dataclass, field, replace
from typing import NamedTuple

from host import BUILD


class Line(NamedTuple):
    chip: str  # the label of the GPIO chip
    offset: int


@dataclass(frozen=True)
class Machine:
    name: str
    arch: str  # the architecture, as Debian names it
    triplet: str
    kernel_arch: str  # the architecture, as kbuild names it
    kernel: str  # the flavour of Debian's kernel package
    dtb: str
    qemu: tuple
    uarts: tuple  # what each of QEMU's serial ports is for: "console" or "control"
    console: str
    control: str  # the tty on which the guest talks to the host
    chip: str  # the label of the GPIO chip that the tests use
    free_offsets: tuple  # the lines of `chip` that no kernel driver holds
    example: str  # its board file in config/boards
    kernel_arguments: tuple = ()
    input_device: str | None = None  # QEMU's model of `chip`, if it has input pins
    pwm_devices: tuple = ()
    boot_modules: tuple = ()
    test_modules: tuple = ()  # loaded by the tests that need them
    # These two list the source files of drivers that Debian's kernel lacks. modules.py builds the
    # first from that kernel's own source, and the second from the source of a newer kernel.
    extra_drivers: tuple = ()
    backported_drivers: tuple = ()
    debian13_packages: tuple = ()  # unpacked in the chroot /debian13
    driver_offsets: dict = field(default_factory=dict)  # lines of the kernel's own LED drivers
    dtb_edits: tuple = ()  # each item holds the arguments of one fdtput command

    @property
    def build(self):
        return BUILD / self.name

    @property
    def arch_build(self):
        """The build directory that machines of one architecture share."""
        return BUILD / self.arch

    def line(self, offset):
        return Line(self.chip, offset)


def _status(status, *nodes):
    return tuple(("-ts", node, "status", status) for node in nodes)


def _driver_nodes(chip, offsets):
    """Yield the edits that give each kernel LED driver a node, and a line of the node `chip`."""
    yield "-pts", "/ktd2801", "compatible", "kinetic,ktd2801"
    yield "-tu", "/ktd2801", "ctrl-gpios", f"&{chip}", offsets["ktd2801"], 0
    yield "-pts", "/ktd253", "compatible", "kinetic,ktd253"
    yield "-tu", "/ktd253", "enable-gpios", f"&{chip}", offsets["ktd253"], 0
    yield "-pts", "/lt3593", "compatible", "lltc,lt3593"
    yield "-tu", "/lt3593", "lltc,ctrl-gpios", f"&{chip}", offsets["lt3593"], 0
    yield "-pts", "/lt3593/led", "function", "backlight"


_AIPS1, _AIPS2 = "/soc/bus@2000000", "/soc/bus@2100000"
_PWM_ADDRESSES = ("2080000", "2084000", "2088000", "208c000")
_IMX6UL_DRIVER_OFFSETS = {"ktd2801": 29, "ktd253": 30, "lt3593": 31}
_RPI3_DRIVER_OFFSETS = {"ktd2801": 9, "ktd253": 10, "lt3593": 11}


class KernelPwmLed(NamedTuple):
    """An LED of pwm_bl or leds-pwm, which holds its PWM channel while that module is loaded."""

    name: str
    address: str
    period_ns: int
    keys: dict  # board file keys, which are also the device tree's properties, with _ for -

    @property
    def module(self):
        return "pwm_bl" if "brightness_levels" in self.keys else "leds-pwm"

    @property
    def sysfs_path(self):
        """Its directory under /sys/class."""
        return f"backlight/{self.name}" if self.module == "pwm_bl" else f"leds/{self.name}"

    def dtb_edits(self):
        pwm, top, handle = f"{_AIPS1}/pwm@{self.address}", f"/{self.name}", int(self.address, 16)
        backlight = self.module == "pwm_bl"
        node = top if backlight else f"{top}/led"
        yield "-tu", pwm, "phandle", handle
        yield "-pts", top, "compatible", "pwm-backlight" if backlight else "pwm-leds"
        yield "-pts", node, "label", self.name
        yield "-tu", node, "pwms", handle, 0, self.period_ns, 0
        for key, value in (self.keys | {"default_brightness_level": 0}).items():
            yield "-tu", node, key.replace("_", "-"), *(value if type(value) is list else [value])


KERNEL_PWM_LEDS = (
    KernelPwmLed("rising", "2084000", 10_000_000,
                 {"brightness_levels": [0, 4, 30, 255, 1001], "num_interpolated_steps": 7}),
    KernelPwmLed("falling", "2088000", 3000,
                 {"brightness_levels": [255, 128, 64, 9], "num_interpolated_steps": 5}),
    KernelPwmLed("linear", "208c000", 40_000, {"max_brightness": 63}),
)

IMX6UL = Machine(
    name="imx6ul",
    arch="armhf",
    triplet="arm-linux-gnueabihf",
    kernel_arch="arm",
    kernel="armmp",
    dtb="imx6ul-14x14-evk.dtb",
    qemu=("qemu-system-arm", "-M", "mcimx6ul-evk", "-m", "512"),
    uarts=("console", "control"),
    console="ttymxc0",
    control="ttymxc1",
    chip="209c000.gpio",
    free_offsets=tuple(range(10, 29)),
    example="imx6ul.json",
    input_device="/machine/soc/gpio0",
    pwm_devices=tuple(f"{address}.pwm" for address in _PWM_ADDRESSES),
    boot_modules=("gpio-mxc", "pwm-imx27"),
    test_modules=("pwm_bl", "leds-pwm"),
    extra_drivers=(
        "drivers/leds/uleds.c",
        "drivers/leds/leds-lt3593.c",
        "drivers/video/backlight/ktd253-backlight.c",
        "drivers/media/test-drivers/vimc",
    ),
    # Debian 12 has no Python bindings for libcamera.
    debian13_packages=("libcamera-ipa", "python3-jeepney", "python3-libcamera"),
    backported_drivers=(
        "drivers/leds/leds-expresswire.c",
        "drivers/video/backlight/ktd2801-backlight.c",
        "include/linux/leds-expresswire.h",
    ),
    driver_offsets=_IMX6UL_DRIVER_OFFSETS,
    dtb_edits=(
        # These devices would hold lines or PWM channels that the tests need.
        *_status("disabled", "/backlight-display", "/panel", "/regulator-sd1-vmmc", "/spi-4",
                 f"{_AIPS1}/tsc@2040000", f"{_AIPS2}/mmc@2190000", f"{_AIPS2}/mmc@2194000"),
        *_status("okay", *(f"{_AIPS1}/pwm@{address}" for address in _PWM_ADDRESSES)),
        *_driver_nodes(f"{_AIPS1}/gpio@209c000", _IMX6UL_DRIVER_OFFSETS),
        *(edit for led in KERNEL_PWM_LEDS for edit in led.dtb_edits()),
    ),
)

IMX6UL_RT = replace(IMX6UL, name="rt", kernel="rt-armmp", extra_drivers=(), driver_offsets={},
                    debian13_packages=())

RPI3 = Machine(
    name="rpi3",
    arch="arm64",
    triplet="aarch64-linux-gnu",
    kernel_arch="arm64",
    kernel="arm64",
    dtb="broadcom/bcm2837-rpi-3-b.dtb",
    qemu=("qemu-system-aarch64", "-M", "raspi3b"),
    uarts=("control", "console"),
    console="ttyS1",
    control="ttyAMA0",
    chip="pinctrl-bcm2835",
    free_offsets=(5, 6, 12, 13, *range(16, 28)),  # each is named GPIO<offset>
    example="raspberry-pi.json",
    # Under -icount the cores take turns on one clock, so a busy one would stall the others.
    kernel_arguments=("isolcpus=1-3",),
    pwm_devices=("3f20c000.pwm",),
    boot_modules=("pwm-bcm2835",),
    test_modules=("leds-lt3593",),
    extra_drivers=("drivers/leds/uleds.c", "drivers/video/backlight/ktd253-backlight.c"),
    backported_drivers=IMX6UL.backported_drivers,
    driver_offsets=_RPI3_DRIVER_OFFSETS,
    dtb_edits=(
        ("-r", "/soc/serial@7e201000/bluetooth"),  # it would own the control port's UART
        *_status("disabled", "/soc/mmc@7e202000", "/soc/mmc@7e300000", "/soc/usb@7e980000"),
        *_driver_nodes("/soc/gpio@7e200000", _RPI3_DRIVER_OFFSETS),
    ),
)

MACHINES = {machine.name: machine for machine in (IMX6UL, IMX6UL_RT, RPI3)}
