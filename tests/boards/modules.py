"""LED drivers that Debian's kernel leaves out, built from Debian's own kernel source."""

import re
from pathlib import Path

from debian import Archive
from host import cached, run
from sysroot import kernel_release


def extra_modules(machine):
    """Return the .ko files of `machine.extra_drivers`."""
    if not machine.extra_drivers:
        return []
    release = kernel_release(machine)
    directory = cached(machine.build / "modules", (release, machine.extra_drivers),
                       lambda directory: _build(machine, release, directory))
    return sorted(directory.glob("drivers/*.ko"))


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

    drivers = directory / "drivers"
    drivers.mkdir()
    tarball = directory / "usr/src" / f"{source}.tar.xz"
    for path in map(Path, machine.extra_drivers):
        text = run("tar", "-xOf", tarball, "--occurrence", f"{source}/{path}")
        # A 64-bit modpost misreads a 32-bit guest's device tables. They only serve autoloading.
        (drivers / path.name).write_text(re.sub(r"MODULE_DEVICE_TABLE\(.*", "", text))
        with open(drivers / "Kbuild", "a") as kbuild_file:
            print(f"obj-m += {path.stem}.o", file=kbuild_file)
    tarball.unlink()
    run("make", "-C", makefile.parent, f"M={drivers}", f"ARCH={machine.kernel_arch}",
        f"CROSS_COMPILE={machine.triplet}-", "modules")
