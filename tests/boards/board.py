# SPDX-License-Identifier: MIT
"""An emulated machine that runs shell scripts as root, and returns their output and kernel trace.

The host talks to the guest over a serial port, the control port. The program at the guest's end is
guest/usr/lib/board-test/serve, whose header describes the protocol.
"""

import shlex
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import PurePosixPath

import kernel_trace
from image import build_image
from qemu import Qemu

BOOT_TIMEOUT = 600


@dataclass(frozen=True)
class Result:
    status: int
    output: str  # standard output and standard error
    trace: kernel_trace.Trace  # from the mark "begin" to the mark "end"


class Board:
    """The guest boots before the first script, and again after a script that hung.

    What one script changes in the guest is still there for the next. Each boot installs the first
    of `packages` with dpkg. The others are only copied into the guest, for a script to install.
    """

    def __init__(self, machine, packages=(), name="image"):
        self.machine = machine
        self.packages = packages
        self._image = build_image(machine, machine.build / name, packages)
        self._console_log = machine.build / name / "console.log"
        self._qemu = None
        self._layout = None

    def run(self, script, *, env=None, files=None, check=True, timeout=180):
        """Run the text `script` under `sh -eu`, with guest/usr/lib/board-test/functions.sh.

        `env` is exported to it, and `files`, a dict from guest path to text, are written first.
        `timeout` is in the host's seconds. With `check`, any status but 0 fails the test.
        """
        if not self._qemu:
            self._boot()
        with self._deadline(timeout) as deadline:
            status, output, trace, times = self._exchange(_preamble(env, files) + script, deadline)
        if check and status != 0:
            raise AssertionError(f"the script exited with {status}:\n{output}")
        return Result(status, output, kernel_trace.parse(trace, times, self._layout))

    def stop(self):
        """Power off. The next script gets a fresh boot."""
        if self._qemu:
            self._qemu.stop()
            self._qemu = None

    def _boot(self):
        self._qemu = Qemu(self.machine, self._image, self._console_log)
        with self._deadline(BOOT_TIMEOUT) as deadline:
            self._layout = kernel_trace.Layout.parse(self._receive("layout", deadline))
        if self.packages:
            self.run(f"dpkg --install {self.packages[0].in_guest}; udevadm settle",
                     timeout=BOOT_TIMEOUT)

    @contextmanager
    def _deadline(self, seconds):
        """Yield a deadline. A failure stops the guest, since a message may be half read."""
        try:
            yield time.monotonic() + seconds
        except BaseException as error:
            self.stop()
            console = self._console_log.read_text(errors="replace")
            error.add_note(f"{self.machine.name}'s console ends:\n{console[-4000:]}")
            raise

    def _exchange(self, script, deadline):
        data = script.encode()
        self._qemu.control.write(b"%d\n%s" % (len(data), data), deadline)
        status = int(self._receive("status", deadline))
        files = [self._receive(name, deadline) for name in ("output", "trace", "times_ns")]
        return status, *files

    def _receive(self, name, deadline):
        """Return the file `name` from the guest, and drive any input that it asks for first."""
        control = self._qemu.control
        while True:
            match control.read_words(deadline):
                case ["input", offset, level]:
                    self._qemu.set_input(int(offset), int(level), deadline)
                    control.write(b"done\n", deadline)
                case ["file", sent, size] if sent == name:
                    return control.read(int(size), deadline).decode(errors="replace")
                case words:
                    raise ValueError(f"the guest sent {words} instead of {name}")


def _preamble(env, files):
    rows = [". /usr/lib/board-test/functions.sh"]
    rows += [f"export {name}={shlex.quote(str(value))}" for name, value in (env or {}).items()]
    for path, text in (files or {}).items():
        rows.append(shlex.join(["mkdir", "-p", str(PurePosixPath(path).parent)]))
        rows.append(f"printf %s {shlex.quote(text)} >{shlex.quote(path)}")
    return "; ".join(rows) + "\n"
