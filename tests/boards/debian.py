"""Debian packages of any architecture, fetched from the host's apt sources and only unpacked.

Nothing is installed and no maintainer script runs, so this needs neither a chroot nor binfmt.
"""

import re

from host import BUILD, empty_directory, run


class Archive:
    """A private apt state for one architecture, which believes that nothing is installed."""

    def __init__(self, arch):
        self._state = empty_directory(BUILD / "apt" / arch)
        for name in ("lists/partial", "sources.list.d"):
            (self._state / name).mkdir(parents=True)
        (self._state / "status").touch()
        (self._state / "sources.list").write_text(_debian_sources())
        self._options = [f"-o{key}={value}" for key, value in {
            "APT::Architecture": arch,
            "APT::Architectures": arch,
            "Acquire::Languages": "none",
            "Acquire::Retries": 3,
            "Dir::Cache": self._state,
            "Dir::Etc::SourceList": self._state / "sources.list",
            "Dir::Etc::SourceParts": self._state / "sources.list.d",
            "Dir::State::lists": self._state / "lists",
            "Dir::State::status": self._state / "status",
        }.items()]
        run("apt-get", *self._options, "update", "--error-on=any")

    def dependency(self, package, pattern):
        """Name what `package` depends on, such as the versioned kernel behind a metapackage."""
        depends = run("apt-cache", *self._options, "depends", package)
        return re.search(rf"Depends: ({pattern})$", depends, re.MULTILINE)[1]

    def closure(self, packages):
        """Name `packages` and all that they need."""
        plan = run("apt-get", *self._options, "install", "--simulate",
                   "--no-install-recommends", *packages)
        return re.findall(r"^Inst (\S+)", plan, re.MULTILINE)

    def unpack(self, packages, root):
        """Unpack exactly `packages` into `root`, with /usr merged."""
        for name in ("bin", "sbin", "lib"):
            if not (root / name).exists():
                (root / "usr" / name).mkdir(parents=True)
                (root / name).symlink_to(f"usr/{name}")
        downloads = empty_directory(self._state / "downloads")
        run("apt-get", *self._options, "download", *packages, cwd=downloads)
        for deb in sorted(downloads.iterdir()):
            run("bash", "-o", "pipefail", "-c",
                'dpkg-deb --fsys-tarfile "$0" | tar -x --keep-directory-symlink -C "$1"', deb, root)
            deb.unlink()


def _debian_sources():
    """The host's sources without third parties, which seldom carry ARM packages."""
    targets = run("apt-get", "indextargets", "--format", "deb $(REPO_URI) $(RELEASE) main",
                  "Origin: Debian", "Identifier: Packages", "Component: main")
    if not targets:
        raise RuntimeError("apt knows no Debian mirror; run apt-get update")
    return "".join(f"{line}\n" for line in sorted(set(targets.splitlines())))
