# SPDX-License-Identifier: MIT
"""Video at 120 frames a second. The baseline is a real-time C++ thread that does nothing else.

The daemon lights one lamp by Follow and one by Repeat. For each of them, a baseline (sleeper.cpp)
at the daemon's priority does the same job on another lamp. All four run at once, each in its own
quarter of the frame, so that they meet the same stalls of the machine. The trigger edges come from
sensor.cpp. A frame counts as not lit if its lamp was on for less than half of the time that was
asked for. The errors of start and length are those of the shots that were fired.
"""

import math
import time
from bisect import bisect_left
from contextlib import ExitStack
from typing import NamedTuple

from dark import GOAL_NS
from harness import BusError
from probe import start_probe
from rig import PRIORITY, Rig, prefaulting
from table import Row, percentile

PERIOD_NS = 8_333_333
SHOT_NS = 300_000
TRIGGER_DELAY_NS = 1_000_000
# Everything must have started by the first frame.
LEAD_NS = 2 * 10**9


class Lamp(NamedTuple):
    line: int
    trigger: int
    offset_ns: int


LAMPS = [Lamp(2 * index, 2 * index + 1, index * PERIOD_NS // 4) for index in range(4)]
FOLLOW, FOLLOW_BASELINE, REPEAT, REPEAT_BASELINE = LAMPS
TRIGGERED = FOLLOW, FOLLOW_BASELINE
METHODS = {"Follow": (FOLLOW, FOLLOW_BASELINE), "Repeat": (REPEAT, REPEAT_BASELINE)}
LEDS = [{"name": method, "chip": "gpio-flash",
         "lines": {"en": f"GPIO{lamp.line}", "trigger": f"GPIO{lamp.trigger}"}}
        for method, (lamp, _) in METHODS.items()]


class Result(NamedTuple):
    share_not_lit: float
    longest_overrun: float
    start_error: float
    length_error: float


def judge(due_times, highs):
    rises = [rise for rise, _ in highs]
    start_errors, length_errors, lit = [], [], 0
    for due in due_times:
        index = bisect_left(rises, due - SHOT_NS)
        if index < len(rises) and rises[index] < due + PERIOD_NS / 2:
            rise, fall = highs[index]
            start_errors.append(abs(rise - due))
            length_errors.append(abs(fall - rise - SHOT_NS))
            lit += min(fall, due + SHOT_NS) - max(rise, due) >= SHOT_NS / 2
    return Result(1 - lit / len(due_times), max(fall - rise for rise, fall in highs) - SHOT_NS,
                  percentile(start_errors or [math.inf], 99),
                  percentile(length_errors or [math.inf], 99))


def start_baselines(stack, gpio, start):
    for command, lamp, *timing in (
            ("triggered", FOLLOW_BASELINE, f"GPIO{FOLLOW_BASELINE.trigger}", TRIGGER_DELAY_NS),
            ("periodic", REPEAT_BASELINE, start + REPEAT_BASELINE.offset_ns, PERIOD_NS)):
        stack.enter_context(start_probe(command, PRIORITY, f"GPIO{lamp.line}", SHOT_NS, *timing,
                                        variables=prefaulting(gpio))).wait_until_ready()


def repeat(rig, first, frames):
    """Call Repeat four times a second, as a camera program does to correct its drift."""
    while (now := time.monotonic_ns()) < first + frames * PERIOD_NS:
        frame = max(0, (now - first) // PERIOD_NS + 6)
        try:
            rig.client.call("Repeat", "Flash.Repeat", "tut",
                            first + frame * PERIOD_NS, SHOT_NS // 1000, PERIOD_NS)
        except BusError as error:
            assert "Error.TooLate" in str(error), error
        time.sleep(0.25)


def film(frames):
    """Return the Result of each lamp."""
    with Rig(LEDS) as rig:
        with ExitStack() as stack:
            start = time.monotonic_ns() + LEAD_NS
            start_baselines(stack, rig.gpio, start)
            rig.client.call("Follow", "Flash.Follow", "uu",
                            TRIGGER_DELAY_NS // 1000, SHOT_NS // 1000)
            triggers = [word for lamp in TRIGGERED for word in (
                *rig.gpio.event_queue(lamp.trigger), start + lamp.offset_ns - TRIGGER_DELAY_NS)]
            sensor = stack.enter_context(
                start_probe("sensor", PRIORITY + 10, frames, PERIOD_NS, *triggers))
            assert time.monotonic_ns() < start, "the baselines took too long to start"
            repeat(rig, start + REPEAT.offset_ns, frames)
            edges = sensor.finish()
            rig.client.call("Repeat", "Flash.Stop")

        due_times = {lamp: [start + lamp.offset_ns + frame * PERIOD_NS for frame in range(frames)]
                     for lamp in (REPEAT, REPEAT_BASELINE)}
        for index, lamp in enumerate(TRIGGERED):
            due_times[lamp] = [ns + TRIGGER_DELAY_NS for line, ns in edges if line == index]
        return {lamp: judge(due_times[lamp], rig.gpio.highs(lamp.line)) for lamp in LAMPS}


def measure(samples):
    results = film(samples.frames)
    for method, lamps in METHODS.items():
        ours, baseline = (results[lamp] for lamp in lamps)
        yield Row(f"{method}, share of {samples.frames} frames not lit", "%", ours.share_not_lit,
                  baseline.share_not_lit, at_most=baseline.share_not_lit)
        yield Row("  the most that a shot was too long", "ms", ours.longest_overrun,
                  baseline.longest_overrun, at_most=GOAL_NS)
        yield Row("  error of the start, p99", "us", ours.start_error, baseline.start_error)
        yield Row("  error of the length, p99", "us", ours.length_error, baseline.length_error)
