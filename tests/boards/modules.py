# SPDX-License-Identifier: MIT
"""Build the drivers that Debian's kernel leaves out, from Debian's kernel source packages."""

import re
from pathlib import Path

from debian import Archive
from host import cached, run
from sysroot import kernel_release

BACKPORT_SOURCE = "linux-source-6.12"


def extra_modules(machine):
    """Return the .ko files of `machine.extra_drivers` and `machine.backported_drivers`."""
    if not machine.extra_drivers:
        return []
    release = kernel_release(machine)
    directory = cached(machine.build / "modules", (release, machine.extra_drivers),
                       lambda directory: _build(machine, release, directory))
    headers = directory / "usr/src" / f"linux-headers-{release}"
    backports = cached(machine.build / "backported-modules",
                       (release, BACKPORT_SOURCE, machine.backported_drivers),
                       lambda backports: _backport(machine, headers, backports))
    return sorted([*directory.glob("drivers/**/*.ko"), *backports.glob("drivers/*.ko")])


def _build(machine, release, directory):
    series = re.match(r"\d+\.\d+", release)[0]
    source, headers = f"linux-source-{series}", f"linux-headers-{release}"
    guest = Archive(machine.arch)
    common = guest.dependency(headers, r"linux-headers-\S+-common")
    kbuild = guest.dependency(headers, r"linux-kbuild-\S+")
    guest.unpack([source, headers, common], directory)
    Archive(run("dpkg", "--print-architecture").strip()).unpack([kbuild], directory)

    makefile = directory / "usr/src" / headers / "Makefile"
    makefile.write_text(makefile.read_text().replace(" /usr/src/", f" {directory}/usr/src/"))
    _compile(machine, makefile.parent, source, machine.extra_drivers, directory)


def _backport(machine, headers, directory):
    Archive(machine.arch).unpack([BACKPORT_SOURCE], directory)
    _compile(machine, headers, BACKPORT_SOURCE, machine.backported_drivers, directory)


def _compile(machine, headers, source, paths, directory):
    """Build `paths` of the source package that is unpacked in `directory`."""
    drivers = directory / "drivers"
    (drivers / "linux").mkdir(parents=True)
    tarball = directory / "usr/src" / f"{source}.tar.xz"
    run("tar", "-xf", tarball, "--occurrence", "-C", directory,
        *(f"{source}/{path}" for path in paths))
    tarball.unlink()

    kbuild = ["ccflags-y += -I$(src)"]
    for path in map(Path, paths):
        if path.name == "vimc":
            _adapt_vimc((directory / source / path).rename(drivers / "vimc"))
            kbuild.append("obj-m += vimc/")
            continue
        text = (directory / source / path).read_text()
        if path.suffix == ".h":
            (drivers / "linux" / path.name).write_text(text)
            continue
        # Code that is normally built into the kernel has no MODULE_LICENSE, which a module needs.
        if "MODULE_LICENSE" not in text and "GPL-2.0" in text.partition("\n")[0]:
            text += '#include <linux/module.h>\nMODULE_LICENSE("GPL");\n'
        # The host's 64-bit modpost misreads the device tables of a 32-bit module. Only autoloading
        # needs those tables, so they are removed.
        (drivers / path.name).write_text(re.sub(r"MODULE_DEVICE_TABLE\(.*", "", text))
        kbuild.append(f"obj-m += {path.stem}.o")
    (drivers / "Kbuild").write_text("\n".join([*kbuild, ""]))
    run("make", "-C", headers, f"M={drivers}", f"ARCH={machine.kernel_arch}",
        f"CROSS_COMPILE={machine.triplet}-", "modules")


def _adapt_vimc(folder):
    """Build vimc as a module, and limit its frames to 96 by 96 pixels.

    libcamera would ask for 1080p, and the emulated CPU takes over a second to draw such a frame.
    """
    for name, pattern, replacement in (("Makefile", r"\$\(CONFIG_\w+\)", "m"),
                                       ("vimc-common.h", r"(VIMC_FRAME_MAX_\w+) \d+", r"\1 96")):
        (folder / name).write_text(re.sub(pattern, replacement, (folder / name).read_text()))
