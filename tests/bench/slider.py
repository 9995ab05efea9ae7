# SPDX-License-Identifier: MIT
"""Blinks while a slider is dragged.

Each single-wire chip is moved one level at a time by SetBrightness, from level 1 to its top level
and back. The chips take turns with a pause before each call, so that each gets about 60 changes a
second. A shutdown is a low on the line that lasts for the chip's off time. A change blinks if more
shutdowns begin during it than it needs, and only the top level of some chips needs one.
"""

import math
import time
from bisect import bisect_right
from collections import Counter

from chips import CHIPS, backlight, max_level, needs_shutdown
from harness import BusError
from rig import Rig
from table import Row

PAUSE_SECONDS = 0.001
# The log of writes has room for this many changes of every chip. Then a new daemon takes over.
CHANGES_PER_DAEMON = 2000
GOAL = 0.005


def slider_level(chip, step):
    span = max_level(chip) - 1
    return 1 + span - abs(step % (2 * span) - span)


def drag(rig, steps):
    """Return for each chip the time at which each of its changes was sent."""
    sent = {chip: [] for chip in CHIPS}
    for chip in CHIPS:
        rig.client.set_brightness(chip, slider_level(chip, 0))
    for step in steps:
        for chip in CHIPS:
            time.sleep(PAUSE_SECONDS)
            sent[chip].append(time.monotonic_ns())
            try:
                rig.client.set_brightness(chip, slider_level(chip, step))
            except BusError as error:
                # The daemon has then turned the LED off, which the edges show as a shutdown.
                assert "Error.Timing" in str(error), error
    return sent


def count_blinks(chip, steps, sent, edges):
    ends = [ns for ns, _ in edges[1:]] + [math.inf]
    shutdowns = Counter(bisect_right(sent, start) - 1 for (start, high), end in zip(edges, ends)
                        if not high and end - start >= 1000 * CHIPS[chip]["off_us"])
    return sum(shutdowns[index] > needs_shutdown(chip, slider_level(chip, step))
               for index, step in enumerate(steps))


def measure(samples):
    blinks = Counter()
    for done in range(0, samples.slider_changes, CHANGES_PER_DAEMON):
        steps = range(1, 1 + min(CHANGES_PER_DAEMON, samples.slider_changes - done))
        with Rig([backlight(chip, line) for line, chip in enumerate(CHIPS)]) as rig:
            sent = drag(rig, steps)
            for line, chip in enumerate(CHIPS):
                blinks[chip] += count_blinks(chip, steps, sent[chip], rig.gpio.edges(line))

    for chip in CHIPS:
        yield Row(f"{chip}, share of {samples.slider_changes} changes", "%",
                  blinks[chip] / samples.slider_changes, under=GOAL)
