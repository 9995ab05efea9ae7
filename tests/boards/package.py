# SPDX-License-Identifier: MIT
"""The .deb files that a guest installs: this checkout's, and an earlier release's."""

import os
from pathlib import Path
from typing import NamedTuple

from host import CHECKOUT, cached, empty_directory, run

# The package build compiles these examples but does not install them, so image.py copies them.
EXAMPLES = ("dbus/examples/flash-frame", "dbus/examples/flash-libcamera")


class Package(NamedTuple):
    deb: Path
    examples: tuple = ()

    @property
    def version(self):
        return run("dpkg-deb", "--field", self.deb, "Version").strip()

    @property
    def in_guest(self):
        return f"/var/cache/board-test/{self.deb.name}"


def current_package(machine):
    """Cross-build this checkout, with -Werror because some warnings appear only on 32 bits."""
    output = run(CHECKOUT / "run", "package", "--arch", machine.arch, timeout=3600,
                 env={**os.environ, "DEB_CXXFLAGS_APPEND": "-Werror"})
    objects = CHECKOUT / "build/cross" / machine.arch / "source" / f"obj-{machine.triplet}"
    return Package(CHECKOUT / output.splitlines()[-1], tuple(objects / name for name in EXAMPLES))


def released_package(machine, commit):
    """Cross-build `commit` from the git history, with that commit's own debian/rules."""
    def build(directory):
        source = empty_directory(directory / "source")
        run("git", "-C", CHECKOUT, "archive", "--output", directory / "source.tar", commit)
        run("tar", "-xf", directory / "source.tar", "-C", source)
        # Optimisation and debugging symbols are off, because they would take most of the time.
        run(CHECKOUT / "debian/cross-build", machine.arch, source, timeout=3600,
            env={**os.environ, "DEB_BUILD_OPTIONS": "noopt nostrip", "DEB_CXXFLAGS_APPEND": "-g0"})

    (deb,) = cached(machine.arch_build / commit, commit, build).glob("ledpulse_*.deb")
    return Package(deb)
