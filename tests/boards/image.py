# SPDX-License-Identifier: MIT
"""Build what QEMU boots: Debian's kernel, an edited device tree, and the root as an initramfs."""

import re
import shutil
from pathlib import Path
from typing import NamedTuple

from host import HERE, empty_directory, run
from modules import extra_modules
from sysroot import debian13_tree, kernel_release, kernel_tree, sysroot

TEST_MODULES = ("ledtrig-netdev", "ledtrig-timer", "vivid")

# These files are left out of the image, because the guest unpacks all of it at each boot.
LEFT_OUT = (
    "*.a", "*.o", "./usr/include", "./usr/lib/gcc", "./usr/lib/*/gconv", "./usr/lib/udev/hwdb.d",
    "./usr/lib/systemd/catalog", "./usr/share/bash-completion", "./usr/share/doc",
    "./usr/share/locale", "./usr/share/man", "./usr/share/zsh", "./control",
    "./usr/lib/*/perl", "./usr/lib/*/libperl*", "./usr/share/perl",
    # These start units that no test needs. board-test.service names the units that are needed.
    "./usr/lib/systemd/system-generators/*", "./usr/lib/systemd/system/*.target.wants",
    # Most small systems have no polkit, so D-Bus must not activate it. A script can start it.
    "./usr/share/dbus-1/system-services/org.freedesktop.PolicyKit1.service",
)


class Image(NamedTuple):
    kernel: Path
    dtb: Path
    initramfs: Path


def build_image(machine, directory, packages):
    """Make the image in `directory`. It holds `packages` as files, for the guest to install."""
    empty_directory(directory)
    root = directory / "root"
    _copy_debian(machine, root)
    if machine.debian13_packages:
        _copy_tree(debian13_tree(machine), root / "debian13")
    _write_dpkg_database(machine, root)
    _copy_modules(machine, root)
    shutil.copytree(HERE / "guest", root, dirs_exist_ok=True)
    for package in packages:
        _copy_package(machine, package, root)
    run("systemd-sysusers", f"--root={root}")

    image = Image(kernel_tree(machine) / "boot" / f"vmlinuz-{kernel_release(machine)}",
                  directory / "board.dtb", directory / "initramfs.cpio")
    _edit_device_tree(machine, image.dtb)
    run("cpio", "--create", "--format=newc", "--owner=0:0", "-O", image.initramfs,
        input=run("find", ".", cwd=root), cwd=root)
    return image


def _copy_tree(source, target):
    target.mkdir()
    run("bash", "-o", "pipefail", "-c", 'tar -c "$@" . | tar -x -C "$0"', target,
        *(f"--exclude={pattern}" for pattern in LEFT_OUT), cwd=source)


def _copy_debian(machine, root):
    """Copy the sysroot, and make up for the maintainer scripts, which have not been run."""
    _copy_tree(sysroot(machine), root)
    for name in ("passwd", "group"):
        shutil.copy(root / f"usr/share/base-passwd/{name}.master", root / "etc" / name)
    (root / "var/run").rmdir()
    (root / "var/run").symlink_to("../run")
    (root / "etc/machine-id").write_text("1ed" * 10 + "00\n")


def _write_dpkg_database(machine, root):
    """Record the sysroot's packages as installed, so that dpkg can check our package's Depends."""
    database = root / "var/lib/dpkg"
    (database / "info").mkdir(parents=True, exist_ok=True)
    (database / "info/format").write_text("1\n")
    with open(database / "status", "w") as status:
        for control in sysroot(machine).glob("control/*/control"):
            fields = control.read_text()
            status.write(f"{fields}Status: install ok installed\n\n")
            arch = f":{machine.arch}" if "Multi-Arch: same" in fields else ""
            (database / "info" / f"{control.parent.name}{arch}.list").touch()


def _copy_package(machine, package, root):
    target = root / package.in_guest.lstrip("/")
    target.parent.mkdir(exist_ok=True)
    shutil.copy(package.deb, target)
    for example in package.examples:
        run(f"{machine.triplet}-strip", "-o", root / "usr/bin" / example.name, example)


def _copy_modules(machine, root):
    release = kernel_release(machine)
    debian = kernel_tree(machine)
    modules = Path("usr/lib/modules", release)
    if not (debian / modules / "modules.dep").exists():
        run("depmod", "--basedir", debian, release)
    needs = run("modprobe", "--dirname", debian, "--set-version", release, "--config=/dev/null",
                "--show-depends", "--all", *TEST_MODULES, *machine.test_modules,
                *machine.boot_modules)
    target = empty_directory(root / modules / "kernel")
    for listing in (debian / modules).glob("modules.*"):
        shutil.copy(listing, target.parent)
    for module in [*re.findall(r"^insmod (\S+)", needs, re.MULTILINE), *extra_modules(machine)]:
        shutil.copy(module, target)
    run("depmod", "--basedir", root, release)
    (root / "etc/modules-load.d/board.conf").write_text("\n".join([*machine.boot_modules, ""]))


def _edit_device_tree(machine, dtb):
    """Apply the machine's edits, in which &PATH stands for that node's phandle."""
    def resolve(word):
        if str(word).startswith("&"):
            return run("fdtget", dtb, word[1:], "phandle").strip()
        return word

    trees = kernel_tree(machine) / f"usr/lib/linux-image-{kernel_release(machine)}"
    shutil.copy(trees / machine.dtb, dtb)
    for option, *words in machine.dtb_edits:
        run("fdtput", option, dtb, *map(resolve, words))
    # Without a seed the kernel spins for entropy, which takes longer than the rest of the boot.
    run("fdtput", "-tu", dtb, "/chosen", "rng-seed", *range(16))
