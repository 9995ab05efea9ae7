# SPDX-License-Identifier: MIT
"""The kernel's trace as events. Times are those of the guest's CLOCK_MONOTONIC."""

import re
from dataclasses import dataclass, field

from machines import Line


@dataclass(frozen=True)
class Event:
    time_ns: int
    task: str
    pid: int

    @property
    def time_us(self):
        """The time as the kernel prints it. Use time_ns to judge the phases of a pulse train."""
        return (self.time_ns + 500) // 1000


@dataclass(frozen=True)
class Write(Event):
    """An output line was set to a physical level, which may be the level that it already had."""
    line: Line
    level: int


@dataclass(frozen=True)
class Direction(Event):
    line: Line
    output: bool


@dataclass(frozen=True)
class Interrupt(Event):
    """An edge arrived on an input whose consumer is gpiomon, or has ledpulse in its name."""


@dataclass(frozen=True)
class Pwm(Event):
    device: str
    period_ns: int
    duty_ns: int
    inverted: bool
    enabled: bool


@dataclass(frozen=True)
class Signal(Event):
    number: int
    target: str


@dataclass(frozen=True)
class Frame(Event):
    """A V4L2 buffer was dequeued. Traced only once a script has enabled v4l2_dqbuf."""
    sequence: int
    stamp_us: int


@dataclass(frozen=True)
class Suspend(Event):
    """A step of a suspend or a resume. Traced only once a script has enabled suspend_resume."""


@dataclass(frozen=True)
class Mark(Event):
    text: str


@dataclass
class Layout:
    """Maps the trace's global GPIO numbers to lines, and its kernel addresses to PWM devices."""
    lines: dict = field(default_factory=dict)
    pwm_devices: dict = field(default_factory=dict)

    @classmethod
    def parse(cls, text):
        """Read the output of the guest's describe_layout."""
        layout = cls()
        for label, base, count in re.findall(r"^gpio (.+) (\d+) (\d+)$", text, re.MULTILINE):
            layout.lines |= {int(base) + n: Line(label, n) for n in range(int(count))}
        for device, address in re.findall(r"^pwm (\S+) (\S+)$", text, re.MULTILINE):
            layout.pwm_devices[address] = device
        return layout


class Trace(list):
    """Events in order of time."""

    def of(self, kind):
        return Trace(event for event in self if isinstance(event, kind))

    def mark(self, text):
        """Return the first mark that says `text`."""
        for mark in self.of(Mark):
            if mark.text == text:
                return mark
        raise LookupError(f"the trace has no mark {text!r}")

    def marks(self, prefix):
        return [mark for mark in self.of(Mark) if mark.text.startswith(prefix)]

    def between(self, first, last):
        """Return the events between two marks."""
        return self.after(self.mark(first)).before(self.mark(last))

    def edges(self, line):
        """Return the first write to `line`, and each that changed its level."""
        edges = Trace()
        for write in self.of(Write):
            if write.line == line and not (edges and edges[-1].level == write.level):
                edges.append(write)
        return edges

    def pulses(self, line):
        """Return (rise, fall) in microseconds for each high of `line`, which must end low."""
        edges = self.edges(line)
        if edges and edges[-1].level:
            raise AssertionError(f"{line} was left high")
        return [(rise.time_us, fall.time_us) for rise, fall in zip(edges, edges[1:]) if rise.level]

    def level_at(self, line, event):
        """Return what had last been written to `line` when `event` happened."""
        return self.before(event).edges(line)[-1].level

    def before(self, event):
        return Trace(self[:self._position(event)])

    def after(self, event):
        return Trace(self[self._position(event) + 1:])

    def _position(self, event):
        return next(index for index, other in enumerate(self) if other is event)


_RECORD = re.compile(r" *(.+)-(\d+) +\[\d+\] +(\d+)\.(\d{6}): (\w+): (.*)")


def parse(text, times, layout):
    """Parse tracefs's `trace` file. `times` has the time of each of its records in nanoseconds.

    Raises ValueError if the kernel dropped events, because a test could then miss an edge.
    """
    kept, written = re.search(r"entries-written: (\d+)/(\d+)", text).groups()
    if kept != written:
        raise ValueError(f"the trace buffer kept only {kept} of {written} events")
    trace = Trace()
    rows = [row for row in text.splitlines() if not row.startswith("#")]
    for row, time_ns in zip(rows, map(int, times.split()), strict=True):
        if not (record := _RECORD.fullmatch(row)):
            raise ValueError(f"not a trace record: {row!r}")
        task, pid, seconds, microseconds, name, body = record.groups()
        if abs(time_ns - int(seconds + microseconds) * 1000) >= 1000:
            raise ValueError(f"{time_ns} ns is not the time of {row!r}")
        if event := _event((time_ns, task, int(pid)), name, body, layout):
            trace.append(event)
    return trace


def _event(origin, name, body, layout):
    def fields(pattern):
        return re.match(pattern, body).groups()

    match name:
        case "gpio_value":
            number, verb, level = body.split()
            if verb == "set":
                return Write(*origin, layout.lines[int(number)], int(level))
        case "gpio_direction":
            number, direction, error = body.split()
            if error == "(0)":
                return Direction(*origin, layout.lines[int(number)], direction == "out")
        case "irq_handler_entry":
            return Interrupt(*origin)
        case "pwm_apply":
            address, period, duty, polarity, enabled = fields(
                r"(\S+): period=(\d+) duty_cycle=(\d+) polarity=(\d) enabled=(\d)")
            return Pwm(*origin, layout.pwm_devices[address], int(period), int(duty),
                       polarity == "1", enabled == "1")
        case "signal_generate":
            number, target = fields(r"sig=(\d+) .* comm=(.*) pid=\d+")
            return Signal(*origin, int(number), target)
        case "v4l2_dqbuf":
            stamp, sequence = fields(r".* timestamp = (\d+),.* sequence = (\d+)")
            return Frame(*origin, int(sequence), int(stamp) // 1000)
        case "suspend_resume":
            return Suspend(*origin)
        case "tracing_mark_write":
            return Mark(*origin, body)
    return None
