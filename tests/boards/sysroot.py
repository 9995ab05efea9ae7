# SPDX-License-Identifier: MIT
"""Unpack the Debian packages that make up a machine's kernel and root file system."""

from debian import Archive
from host import cached

PACKAGES = (
    "base-files", "base-passwd", "brightnessctl", "busybox", "dash", "dbus", "gpiod", "kmod",
    "libcamera-ipa", "mount", "polkitd", "systemd", "udev", "upower", "util-linux", "v4l-utils",
    # dpkg needs these to install ledpulse.
    "diffutils", "dpkg", "init-system-helpers", "libc-bin", "perl-base",
    # The names of the libraries change with each release of Debian, so these pull them in.
    "libfmt-dev", "libgpiod-dev", "libsdbus-c++-dev", "libspdlog-dev",
)


def sysroot(machine):
    def fill(root):
        archive = Archive(machine.arch)
        archive.unpack(archive.closure(PACKAGES), root)

    return cached(machine.arch_build / "sysroot", PACKAGES, fill)


def debian13_tree(machine):
    def fill(root):
        archive = Archive(f"{machine.arch}/trixie")
        archive.unpack(archive.closure(machine.debian13_packages), root)

    return cached(machine.build / "debian13", machine.debian13_packages, fill)


def kernel_tree(machine):
    def fill(root):
        archive = Archive(machine.arch)
        image = archive.dependency(f"linux-image-{machine.kernel}", r"linux-image-\S+")
        archive.unpack([image], root)

    return cached(machine.build / "kernel", machine.kernel, fill)


def kernel_release(machine):
    return next((kernel_tree(machine) / "usr/lib/modules").iterdir()).name
