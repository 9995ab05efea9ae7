# SPDX-License-Identifier: MIT
"""Paths and helpers for the build steps that run on the host."""

import hashlib
import shlex
import shutil
import subprocess
from pathlib import Path

HERE = Path(__file__).resolve().parent
CHECKOUT = HERE.parents[1]
BUILD = CHECKOUT / "build" / "boards"


def run(*command, timeout=1800, **options):
    """Return a command's standard output. If it fails, raise an error that has all its output."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, timeout=timeout, **options)
    if done.returncode != 0:
        raise RuntimeError(
            f"{shlex.join(words)} exited with {done.returncode}\n{done.stdout}{done.stderr}")
    return done.stdout


def empty_directory(path):
    shutil.rmtree(path, ignore_errors=True)
    path.mkdir(parents=True)
    return path


def cached(directory, inputs, fill):
    """Return `directory`. Unless it is complete and from the same `inputs`, `fill` rebuilds it."""
    stamp = directory.with_name(directory.name + ".stamp")
    digest = hashlib.sha256(repr(inputs).encode()).hexdigest()
    if not (directory.exists() and stamp.exists() and stamp.read_text() == digest):
        stamp.unlink(missing_ok=True)
        fill(empty_directory(directory))
        stamp.write_text(digest)
    return directory
