# SPDX-License-Identifier: MIT
"""The test's side of fake_gpio.cpp: GPIO chips whose every write is recorded."""

import fcntl
import mmap
import os
import shutil
import struct
import time
from collections import namedtuple

LINES_PER_CHIP = 512
CONTROLS = 16
WRITES = CONTROLS + 4 * LINES_PER_CHIP * 8
CAPACITY = 1 << 20
WAITING = WRITES + CAPACITY * 16

FLAGS = {"active-low": 1 << 1, "open-drain": 1 << 6, "open-source": 1 << 7,
         "pull-up": 1 << 8, "pull-down": 1 << 9, "disabled": 1 << 10}

Write = namedtuple("Write", "ns line level")


class FakeGpio:
    """A line is given by its number: its offset, plus LINES_PER_CHIP for each chip before it."""

    def __init__(self, directory, library):
        directory.mkdir()
        (directory / "udev").mkdir()
        self.directory = directory
        self.environment = {"LD_PRELOAD": str(library), "FAKE_GPIO": str(directory)}
        self._chips = 0
        self._held = []
        with open(directory / "shared", "w+b") as file:
            file.truncate(WAITING + 4 * LINES_PER_CHIP * 4)
            self._shared = mmap.mmap(file.fileno(), 0)

    def add_chip(self, label, names, bus="platform"):
        device = self.directory / f"sysfs/gpiochip{self._chips}"
        device.mkdir(parents=True)
        (device / "subsystem").symlink_to(f"/sys/bus/{bus}")
        path = self.directory / f"gpiochip{self._chips}"
        path.with_suffix(".dev").write_text(f"254:{self._chips}\n")
        (self.directory / "new").write_text("".join(f"{row}\n" for row in [label, *names]))
        (self.directory / "new").rename(path)
        self._chips += 1

    def unplug(self, chip):
        """Whatever is added next gets a new number."""
        struct.pack_into("H", self._shared, 8 + 2 * chip, 1)
        (self.directory / f"gpiochip{chip}").unlink()

    def add_pwm(self, device, period=0, duty_cycle=0, enable=0, polarity="normal"):
        """A PWM chip whose channel 0 is exported."""
        chip = self.directory / "new"
        (chip / "pwm0").mkdir(parents=True)
        (self.directory / "devices" / device).mkdir(parents=True, exist_ok=True)
        (chip / "device").symlink_to(self.directory / "devices" / device)
        values = {"period": period, "duty_cycle": duty_cycle, "enable": enable,
                  "polarity": polarity}
        for name, value in values.items():
            (chip / "pwm0" / name).write_text(f"{value}\n")
        (self.directory / "pwm").mkdir(exist_ok=True)
        chip.rename(self.directory / "pwm" / device)
        self._settle_udev()

    def unplug_pwm(self, device):
        (self.directory / "pwm" / device).rename(self.directory / "old")
        shutil.rmtree(self.directory / "old")
        self._settle_udev()

    def pwm_writes(self, device):
        """(ns, attribute, value) for every write so far."""
        log = self.directory / "pwm.log"
        rows = [row.split() for row in log.read_text().splitlines()] if log.exists() else []
        return [(int(ns), path.rpartition("/")[2], value)
                for ns, path, value in rows if f"/{device}/" in path]

    def duty(self, device):
        text = (self.directory / "pwm" / device / "pwm0/duty_cycle").read_text()
        return int(text.split()[0])

    def _settle_udev(self):
        if (self.directory / "udev").exists():
            (self.directory / "udev/queue").touch()
            (self.directory / "udev/queue").unlink()

    def leave(self, line, level):
        """Drive a line as a boot loader would, while nothing else writes."""
        (count,) = struct.unpack_from("Q", self._shared)
        struct.pack_into("QII", self._shared, WRITES + 16 * count,
                         time.monotonic_ns(), line, level + 1)
        struct.pack_into("Q", self._shared, 0, count + 1)

    def flags(self, line):
        """Those of FLAGS that the line was last given."""
        bits = int(self._line_file(line).read_text().split()[-1])
        return {name for name, bit in FLAGS.items() if bits & bit}

    def permit(self, chip):
        (self.directory / f"gpiochip{chip}.forbidden").rename(self.directory / "permitted")
        (self.directory / f"gpiochip{chip}").chmod(0o660)

    def forbid(self, chip):
        (self.directory / f"gpiochip{chip}.forbidden").touch()

    def hold(self, line, consumer):
        """Take a line as another program would."""
        file = open(self._line_file(line), "w")
        fcntl.flock(file, fcntl.LOCK_EX)
        print(f"1\n{consumer}", file=file, flush=True)
        self._held.append(file)

    def release_held(self):
        while self._held:
            self._held.pop().close()

    def slow_down(self, line, nanoseconds):
        struct.pack_into("I", self._shared, CONTROLS + 8 * line, nanoseconds)

    def hang(self, line):
        """Writes do not return until slow_down() says otherwise."""
        self.slow_down(line, 2**32 - 1)

    def block(self, line):
        """As hang(), but the writes sleep and do not spin."""
        self.slow_down(line, 2**32 - 2)

    def blocked_writes(self, line):
        return struct.unpack_from("I", self._shared, WAITING + 4 * line)[0]

    def fail(self, line, errno):
        struct.pack_into("I", self._shared, CONTROLS + 8 * line + 4, errno)

    def event_queue(self, line):
        """The FIFO of an input that has been requested, and the ABI of its events."""
        return f"{self._line_file(line)}.events", self._line_file(line).read_text().split()[0]

    def trigger(self, line):
        """Queue a rising edge on an input, and return its timestamp."""
        ns = time.monotonic_ns()
        path, abi = self.event_queue(line)
        event = struct.pack("QI4x" if abi == "1" else "QI36x", ns, 1)
        fifo = os.open(path, os.O_WRONLY | os.O_NONBLOCK)
        os.write(fifo, event)
        os.close(fifo)
        return ns

    def writes(self):
        """Every write so far, the requests' own included."""
        (count,) = struct.unpack_from("Q", self._shared)
        assert count <= CAPACITY
        entries = struct.iter_unpack("QII", self._shared[WRITES:WRITES + 16 * count])
        return sorted(Write(ns, line, state - 1) for ns, line, state in entries if state)

    def edges(self, line):
        """(ns, level) for the line's first write, and for each that changed its level."""
        edges = []
        for write in self.writes():
            if write.line == line and (not edges or edges[-1][1] != write.level):
                edges.append((write.ns, write.level))
        return edges

    def level(self, line):
        edges = self.edges(line)
        return edges[-1][1] if edges else None

    def highs(self, line):
        """(rise, fall) for each high of the line that has ended."""
        edges = self.edges(line)
        return [(rise, fall) for (rise, high), (fall, _) in zip(edges, edges[1:]) if high]

    def _line_file(self, line):
        return self.directory / f"gpiochip{line // LINES_PER_CHIP}.{line % LINES_PER_CHIP}"
