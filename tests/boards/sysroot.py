"""A machine's Debian tree: the cross compiler's sysroot, and the source of the guest's files."""

import os
from pathlib import Path

from debian import Archive
from host import cached

PACKAGES = (
    "base-files", "base-passwd", "brightnessctl", "busybox", "dash", "dbus", "gpiod", "kmod",
    "mount", "polkitd", "systemd", "udev", "util-linux", "v4l-utils",
    "libc6-dev", "libcli11-dev", "libfmt-dev", "libgpiod-dev", "libsdbus-c++-dev", "libspdlog-dev",
    "libsystemd-dev", "nlohmann-json3-dev",
)


def sysroot(machine):
    def fill(root):
        archive = Archive(machine.arch)
        kernel = archive.dependency(f"linux-image-{machine.kernel}", r"linux-image-\S+")
        archive.unpack([*archive.closure(PACKAGES), kernel], root)
        _make_links_relative(root)

    return cached(machine.build / "sysroot", (PACKAGES, machine.kernel), fill)


def kernel_release(machine):
    return next((sysroot(machine) / "usr/lib/modules").iterdir()).name


def _make_links_relative(root):
    """An absolute link would lead the linker, and us, to the host's files."""
    for link in [path for path in root.rglob("*") if path.is_symlink()]:
        target = link.readlink()
        if target.is_absolute() and target != Path("/dev/null"):
            link.unlink()
            link.symlink_to(os.path.relpath(root / target.relative_to("/"), link.parent))
