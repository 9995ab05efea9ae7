# SPDX-License-Identifier: MIT
"""A private bus, a client on it, and the real daemon."""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import time
from collections import deque
from pathlib import Path

import pytest
from jeepney import DBusAddress, HeaderFields, MatchRule, MessageType, message_bus, new_method_call
from jeepney.io.blocking import open_dbus_connection

import broker
from sanitizers import SANITIZED, widen_chips

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("LEDPULSE_BUILD", ROOT / "build/default"))
LEDPULSED = BUILD / "daemon/ledpulsed"
LEDPULSECTL = BUILD / "dbus/client/ledpulsectl"
BUS = os.environ.get("LEDPULSE_BUS", "dbus-daemon")
assert BUS in ("dbus-daemon", "dbus-broker"), f"LEDPULSE_BUS={BUS} is no bus"
SERVICE = "io.ledpulse1"
PATIENCE = 30

PERMISSIVE = """
  <policy context="default">
    <allow user="*"/> <allow own="*"/>
    <allow send_destination="*"/> <allow receive_sender="*"/>
  </policy>
  <limit name="max_replies_per_connection">100000</limit>
"""

# What a system bus allows before any service's own policy is read.
SYSTEM_POLICY = """
  <policy context="default">
    <allow user="*"/> <deny own="*"/> <deny send_type="method_call"/>
    <allow send_type="signal"/> <allow receive_type="method_call"/>
    <allow send_requested_reply="true" send_type="method_return"/>
    <allow send_requested_reply="true" send_type="error"/>
    <allow receive_type="method_return"/> <allow receive_type="error"/>
    <allow receive_type="signal"/> <allow send_destination="org.freedesktop.DBus"/>
  </policy>
"""


def wait_for(condition, what="the condition"):
    """Return the first true value of condition()."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, f"timed out waiting for {what}"
        time.sleep(0.002)
    return value


def need_priority(priority):
    if subprocess.run(["chrt", "-f", str(priority), "true"], stderr=subprocess.DEVNULL).returncode:
        pytest.skip("real-time priority is not allowed here")


def environment(extra=None):
    """One in which nothing can reach the machine's own buses or its service manager."""
    inherited = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith(("DBUS_", "NOTIFY_", "WATCHDOG_", "JOURNAL_", "XDG_RUNTIME"))
    }
    return inherited | {
        "DBUS_SYSTEM_BUS_ADDRESS": "unix:path=/nonexistent",
        "DBUS_SESSION_BUS_ADDRESS": "unix:path=/nonexistent",
        # fake_gpio is preloaded ahead of the sanitizer's library.
        "ASAN_OPTIONS": "verify_asan_link_order=0:" + os.environ.get("ASAN_OPTIONS", ""),
    } | (extra or {})


class PrivateBus:
    """Of the kind that LEDPULSE_BUS names."""

    def __init__(self, directory, policy=PERMISSIVE):
        self.address = f"unix:path={directory}/bus"
        config = directory / "bus.conf"
        config.write_text(f"<busconfig><listen>{self.address}</listen>{policy}</busconfig>")
        if BUS == "dbus-broker":
            if broker.obstacle():
                pytest.skip(broker.obstacle())
            self.process = broker.launch(directory, environment())
            return
        self.process = subprocess.Popen(
            ["dbus-daemon", "--nofork", "--print-address", f"--config-file={config}"],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL)
        assert self.process.stdout.readline(), "dbus-daemon did not start"

    def _pid(self):
        return child_of(self.process.pid) if BUS == "dbus-broker" else self.process.pid

    @contextlib.contextmanager
    def frozen(self):
        """From when it has passed on all that it will."""
        pid = self._pid()
        status = Path(f"/proc/{pid}/status")
        wait_for(lambda: read_status(status)["State"].startswith("S"), "an idle bus")
        os.kill(pid, signal.SIGSTOP)
        try:
            yield
        finally:
            os.kill(pid, signal.SIGCONT)

    def close(self):
        self.process.kill()
        self.process.communicate()


class BusError(Exception):
    def __init__(self, name, message=""):
        super().__init__(f"{name}: {message}")


def refused(error, text=""):
    """Expect a call to fail with the error whose name ends so, and a message that matches."""
    return pytest.raises(BusError, match=rf"\.Error\.{error}: .*{text}")


class Group(str):
    """The name of a group, where that of an LED would do."""


def path_of(led):
    if led is None:
        return "/io/ledpulse1"
    escaped = (
        chr(byte) if bytes([byte]).isalpha() or (index and bytes([byte]).isdigit())
        else f"_{byte:02x}"
        for index, byte in enumerate(led.encode())
    )
    return f"/io/ledpulse1/{'groups' if isinstance(led, Group) else 'leds'}/" + "".join(escaped)


class Client:
    """A member is given as "Led.SetBrightness". An LED of None is the manager."""

    def __init__(self, address):
        self.connection = open_dbus_connection(address, enable_fds=True, auth_timeout=PATIENCE)

    def close(self):
        self.connection.close()

    def message(self, led, member, signature=None, *arguments):
        interface, _, method = member.rpartition(".")
        prefix = SERVICE if interface in ("Led", "Multicolor", "Torch", "Flash", "Simulation") \
            else "org.freedesktop.DBus"
        address = DBusAddress(path_of(led), SERVICE, f"{prefix}.{interface}")
        return new_method_call(address, method, signature, arguments)

    def send(self, message):
        reply = self.connection.send_and_get_reply(message, timeout=PATIENCE)
        if reply.header.message_type == MessageType.error:
            raise BusError(reply.header.fields[HeaderFields.error_name], *reply.body)
        return reply.body[0] if len(reply.body) == 1 else reply.body

    def call(self, *arguments):
        return self.send(self.message(*arguments))

    def get(self, led, member):
        interface, name = member.split(".")
        return self.call(led, "Properties.Get", "ss", f"{SERVICE}.{interface}", name)[1]

    def set_brightness(self, led, level):
        self.call(led, "Led.SetBrightness", "u", level)

    def subscribe(self, member):
        """Return a function that waits for the next such signal, and gives its arguments."""
        rule = MatchRule(type="signal", member=member)
        self.send(message_bus.AddMatch(rule))
        queue = deque()
        self.connection.filter(rule, queue=queue)
        return lambda: self.connection.recv_until_filtered(queue, timeout=PATIENCE).body

    def has_owner(self, name):
        return self.send(message_bus.NameHasOwner(name))


def aim_ahead(client, member, signature, *arguments):
    """Call the camera with a start a little ahead, and further if the machine has stalled."""
    for lead in (0.05e9, 0.5e9, 5e9):
        start = time.monotonic_ns() + int(lead)
        try:
            return start, client.call("camera", member, signature, start, *arguments)
        except BusError as error:
            if "TooLate" not in str(error):
                raise
    raise AssertionError("always too late")


def write_board(directory, board):
    """Return the path of a board file. board is such a path already, or data to write as JSON."""
    if SANITIZED:
        widen_chips(directory)
        if isinstance(board, Path) and directory not in board.parents:
            board = Path(shutil.copy(board, directory))
    if isinstance(board, Path):
        return board
    path = directory / "board.json"
    path.write_text(json.dumps({"version": 1} | board, indent=2, ensure_ascii=False))
    return path


class Daemon:
    def __init__(self, command, log, extra_environment):
        self._log = log
        with open(log, "w") as file:
            self.process = subprocess.Popen(
                command, stdout=file, stderr=file, env=environment(extra_environment))
        self.pid = self.process.pid

    def log(self):
        return self._log.read_text()

    def wait_until_serving(self):
        wait_for(lambda: "serving" in self.log() or self.process.poll() is not None, "start-up")
        assert self.process.poll() is None, self.log()

    def wait(self):
        return self.process.wait(PATIENCE)

    def stop(self):
        self.process.send_signal(signal.SIGCONT)
        self.process.terminate()
        try:
            return self.wait()
        finally:
            self.process.kill()

    def freeze(self):
        self.process.send_signal(signal.SIGSTOP)
        wait_for(lambda: all(status["State"].startswith("T") for status in self.threads()))

    def thaw(self):
        self.process.send_signal(signal.SIGCONT)

    def guard_pid(self):
        return child_of(self.pid)

    def threads(self, pid=None):
        tasks = Path(f"/proc/{pid or self.pid}/task")
        return [read_status(path) for path in tasks.glob("*/status")]


def child_of(pid):
    for path in Path("/proc").glob("[0-9]*/status"):
        try:
            if read_status(path)["PPid"] == str(pid):
                return int(path.parent.name)
        except OSError:
            continue
    return None


def read_status(path):
    rows = (row.split(":", 1) for row in path.read_text(errors="replace").splitlines())
    return {name: value.strip() for name, value in rows}
