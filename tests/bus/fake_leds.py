# SPDX-License-Identifier: MIT
"""The test's side of fake_leds.cpp: the kernel's LED class and uleds, as Linux 6.1 has them."""

import errno
import os
import select
import socket
import struct
import threading
from contextlib import contextmanager, suppress
from pathlib import Path

from harness import read_status, wait_for

TRIGGERS = {"mmc0": [], "timer": ["delay_on", "delay_off"],
            "netdev": ["device_name", "link", "rx", "tx"]}


class ClassLed:
    def __init__(self, max_brightness, pipe):
        self.max_brightness = max_brightness
        self.brightness = 0
        self.trigger = "none"
        self.parameters = {}
        self.written = []  # (attribute, value), by the daemon
        self._pipe = pipe
        self._lock = threading.RLock()
        self._report()

    def store(self, attribute, value):
        """Write a file, as any program would."""
        with self._lock:
            if attribute == "trigger":
                self._remove_trigger()
                self.trigger = value
            elif attribute != "brightness":
                self.parameters[attribute] = value
            else:
                if int(value) == 0:
                    self._remove_trigger()
                self.blink(int(value))

    def blink(self, level):
        """Set the level as a trigger does."""
        with self._lock:
            level = min(level, self.max_brightness)
            if level != self.brightness:
                self.brightness = level
                self._report()

    def unread(self):
        return bool(select.select([self._pipe], [], [], 0)[0])

    def _remove_trigger(self):
        if self.trigger != "none":
            self.trigger, self.parameters = "none", {}
            self.blink(0)

    def _report(self):
        """uleds keeps only the newest value."""
        with suppress(BlockingIOError):
            os.read(self._pipe, 4)
        os.write(self._pipe, struct.pack("i", self.brightness))


class FakeLeds:
    def __init__(self, directory, library):
        directory.mkdir()
        self.directory, self.library = directory, library
        self.leds = {}
        self.triggers = dict(TRIGGERS)
        self.permitted = True  # whether udev has given the files to the daemon
        self.first_level = 0  # written as soon as an LED is there
        self.questions = []
        self._pipes = {}
        self._busy, self._pid = False, None
        self._stalled, self._waiting, self._resume = None, threading.Event(), threading.Event()

        self._socket = socket.socket(socket.AF_UNIX, socket.SOCK_SEQPACKET)
        self._socket.bind(os.fspath(directory / "kernel"))
        self._socket.listen()
        self._server = threading.Thread(target=self._serve)
        self._server.start()

    def environment(self, preloaded):
        return {"LD_PRELOAD": f"{self.library} {preloaded}", "FAKE_LEDS": str(self.directory)}

    def add_foreign(self, name):
        self._new_pipe(name)
        self.leds[name] = ClassLed(255, self._pipes[name])
        os.read(self._pipes[name], 4)
        return self.leds[name]

    def rest(self):
        """Wait until the daemon has read everything and dealt with it."""
        def threads():
            statuses = map(read_status, Path(f"/proc/{self._pid}/task").glob("*/status"))
            return [(status["State"][0], status["voluntary_ctxt_switches"]) for status in statuses
                    if status["Name"] in ("ledpulsed", "ledpulse-sysfs")]

        def at_rest():
            with suppress(OSError):  # a thread has ended
                before = threads()
                waiting = select.select([self._socket], [], [], 0)[0] or self._busy
                return (not waiting and not any(led.unread() for led in self.leds.values())
                        and {state for state, _ in before} == {"S"} and threads() == before)

        wait_for(at_rest, "the daemon to rest")

    def unplug(self):
        """Forget the LEDs of a daemon that has gone."""
        self.leds.clear()

    @contextmanager
    def stalling(self, question):
        """Keep the next question that starts so waiting. Yields a function that waits for it."""
        self._waiting.clear()
        self._resume.clear()
        self._stalled = question
        try:
            yield lambda: wait_for(self._waiting.is_set, question)
        finally:
            self._stalled = None
            self._resume.set()

    def close(self):
        self._socket.shutdown(socket.SHUT_RDWR)
        self._server.join()
        self._socket.close()
        for pipe in self._pipes.values():
            os.close(pipe)

    def _serve(self):
        with suppress(OSError):
            while select.select([self._socket], [], []):
                self._busy = True
                connection, _ = self._socket.accept()
                with connection, suppress(ConnectionError):
                    self._pid, _, _ = struct.unpack(
                        "3i", connection.getsockopt(socket.SOL_SOCKET, socket.SO_PEERCRED, 12))
                    connection.send(str(self._answer(connection.recv(8192))).encode())
                self._busy = False

    def _answer(self, question):
        head, _, data = question.partition(b"\n")
        verb, _, path = head.decode().partition(" ")
        file = os.path.basename(path)
        self.questions.append(f"{verb} {file}")
        if self._stalled and self.questions[-1].startswith(self._stalled):
            self._waiting.set()
            self._resume.wait()

        if path == "/dev/uleds":
            return self._new_pipe(f"uleds{len(self._pipes)}")
        if verb != "write":
            return self._open(verb, *path.removeprefix("/sys/class/leds/").split("/"))
        if file in self._pipes:
            return self._register(self._pipes[file], *struct.unpack("64si", data))
        return self._store(self.leds[file.partition("@")[2]], file.partition("@")[0],
                           data.decode().removesuffix("\n"))

    def _new_pipe(self, name):
        os.mkfifo(self.directory / name)
        self._pipes[name] = os.open(self.directory / name, os.O_RDWR | os.O_NONBLOCK)
        return self.directory / name

    def _register(self, pipe, padded_name, max_brightness):
        name = padded_name.rstrip(b"\0").decode()
        led = ClassLed(max_brightness, pipe)
        led.blink(self.first_level)
        self.leds[f"{name}_1" if name in self.leds else name] = led
        return 0

    def _open(self, verb, name, attribute="brightness"):
        led = self.leds.get(name)
        if not led or attribute not in ["brightness", "trigger", *TRIGGERS.get(led.trigger, [])]:
            return errno.ENOENT
        if verb == "w" and not self.permitted:
            return errno.EACCES

        path = self.directory / f"{attribute}@{name}"
        listing = (f"[{one}]" if one == led.trigger else one for one in ["none", *self.triggers])
        path.write_text(" ".join(listing) if attribute == "trigger" else str(led.brightness))
        return path

    def _store(self, led, attribute, value):
        if attribute == "trigger" and value not in ["none", *self.triggers]:
            return errno.EINVAL
        led.store(attribute, value)
        led.written.append((attribute, value))
        return 0
