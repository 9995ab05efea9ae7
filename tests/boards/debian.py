# SPDX-License-Identifier: MIT
"""Download and unpack Debian packages of any architecture, with the script debian/archive."""

import re

from host import CHECKOUT, run


class Archive:
    def __init__(self, arch):
        self._command = (CHECKOUT / "debian/archive", arch)
        run(*self._command, "update")

    def dependency(self, package, pattern):
        """Return the dependency of `package` whose name matches the regex `pattern`."""
        depends = run(*self._command, "depends", package)
        return re.search(rf"Depends: ({pattern})$", depends, re.MULTILINE)[1]

    def closure(self, packages):
        """Return the names of `packages` and of everything that they depend on."""
        return run(*self._command, "closure", *packages).split()

    def unpack(self, packages, root):
        run(*self._command, "unpack", root, *packages)
