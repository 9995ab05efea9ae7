# SPDX-License-Identifier: MIT
"""What is measured: the real daemon, with fake GPIO chips and a private bus.

The bus has the limits of a system bus. The daemon runs with the Nice= of its systemd unit, or at 0
if the unit has none, and inherits its resource limits from the benchmark. A write to a fake line
is timestamped but makes no system call, so no figure includes a GPIO driver. The log of writes is
in /dev/shm, where no write-back can stall a writer.
"""

import os
import re
import socket
import tempfile
import time
from contextlib import ExitStack, contextmanager
from pathlib import Path

from chips import backlight
from fake_gpio import LINES_PER_CHIP, FakeGpio
from harness import (BUILD, LEDPULSED, PATIENCE, ROOT, Client, Daemon, PrivateBus, path_of,
                     wait_for, write_board)
from probe import PROGRAMS
from process import threads

PRIORITY = 80

# It sets no limits, because dbus-daemon's built-in limits are those of the system bus.
BUS_POLICY = """
  <policy context="default">
    <allow user="*"/> <allow own="*"/> <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
"""

# The default board has one flash, and three backlights that are named after their chips.
TF, SEL = 0, 1
FLASH = {
    "name": "camera", "chip": "stld20cp1-flash", "lines": {"tf": f"GPIO{TF}", "sel": f"GPIO{SEL}"},
    "r_torch_ohms": 7320, "r_flash_ohms": 2440,
    "flash_max_timeout_us": 60000000, "flash_max_duty_percent": 100,
}
BACKLIGHT_LINES = {"stld20cp1": 2, "zled7022": 3, "g5920": 4}
BACKLIGHTS = [backlight(chip, line) for chip, line in BACKLIGHT_LINES.items()]
DEFAULT_LEDS = FLASH, *BACKLIGHTS
FLASH_PATH = path_of(FLASH["name"])
BACKLIGHT_PATHS = [path_of(name) for name in BACKLIGHT_LINES]


def unit_nice():
    unit = (ROOT / "systemd/ledpulsed.service.in").read_text()
    setting = re.search(r"^Nice=(.+)", unit, re.MULTILINE)
    return int(setting[1]) if setting else 0


def write_board_of(directory, leds):
    return write_board(directory, {"realtime": {"priority": PRIORITY}, "leds": leds})


@contextmanager
def scratch_directory():
    with tempfile.TemporaryDirectory(prefix="ledpulse-", dir="/dev/shm") as name:
        yield Path(name)


def fake_chip(directory):
    """The chip has the same lines for every board, so that finding a line costs the same."""
    gpio = FakeGpio(directory, BUILD / "tests/bus/libfake_gpio.so")
    gpio.add_chip("bench", [f"GPIO{offset}" for offset in range(LINES_PER_CHIP)])
    return gpio


def prefaulting(gpio):
    """Return the environment for a program that uses those lines, with prefault.cpp added."""
    preloads = f"{gpio.environment['LD_PRELOAD']} {PROGRAMS / 'libprefault.so'}"
    return gpio.environment | {"LD_PRELOAD": preloads}


class Rig(ExitStack):
    """A daemon that has reported READY=1, with its bus, its lines and a client."""

    def __init__(self, leds=DEFAULT_LEDS, watchdog_seconds=None, prefault=True):
        super().__init__()
        try:
            self._start(leds, watchdog_seconds, prefault)
        except BaseException:
            self.close()
            raise

    def _start(self, leds, watchdog_seconds, prefault):
        self.directory = self.enter_context(scratch_directory())
        self.bus = PrivateBus(self.directory, BUS_POLICY)
        self.callback(self.bus.close)
        self.client = Client(self.bus.address)
        self.callback(self.client.close)

        self.gpio = fake_chip(self.directory / "gpio")

        self._notices = self.enter_context(socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM))
        self._notices.bind(str(self.directory / "notify"))
        variables = (prefaulting(self.gpio) if prefault else self.gpio.environment) | {
            "NOTIFY_SOCKET": self._notices.getsockname(), "RUNTIME_DIRECTORY": str(self.directory)}
        if watchdog_seconds:
            variables["WATCHDOG_USEC"] = str(watchdog_seconds * 1000000)

        command = ["nice", "-n", str(unit_nice() - os.nice(0)), LEDPULSED,
                   "--config", write_board_of(self.directory, leds), "--bus", self.bus.address,
                   "--state-dir", self.directory / "state"]
        began = time.monotonic_ns()
        self.daemon = Daemon(command, self.directory / "daemon.log", variables)
        self.callback(self.daemon.stop)
        self.await_notice("READY=1")
        self.start_up_ns = time.monotonic_ns() - began
        self.thread_count = len(threads(self.daemon.pid))

    def await_notice(self, notice):
        """Wait until the daemon sends this notice to its service manager."""
        self._notices.settimeout(PATIENCE)
        try:
            while notice not in self._notices.recv(4096).decode().split():
                pass
        except TimeoutError:
            raise RuntimeError(f"the daemon did not say {notice}: {self.daemon.log()}") from None

    def await_saving(self):
        """Wait until the levels have been saved, and the thread that saved them has ended."""
        wait_for(lambda: (self.directory / "state/state.json").exists()
                 and len(threads(self.daemon.pid)) == self.thread_count, "the levels to be saved")

    def take_notices(self):
        """Return the notices that the daemon has sent and that have not been read yet."""
        self._notices.setblocking(False)
        notices = []
        try:
            while True:
                notices += self._notices.recv(4096).decode().split()
        except BlockingIOError:
            return notices
