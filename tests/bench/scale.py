# SPDX-License-Identifier: MIT
"""Boards of 4, 40 and 400 LEDs.

Each board has one flash, and backlights of three kinds of chip. Start-up runs from starting the
process to READY=1, and is the best of several. It includes the work of the fake GPIO chip, which
describes a line more slowly than a kernel does. The timed calls make the same changes to the same
STLD20CP1 on every board, and memory is measured after them. It is lower than in the section
"memory", whose other kinds of call page in more code.
"""

from itertools import cycle

from chips import backlight
from probe import run_probe, split_rounds
from process import resident_kib, threads
from rig import BACKLIGHT_LINES, BACKLIGHT_PATHS, DEFAULT_LEDS, Rig
from table import Row, median

LED_COUNTS = 4, 40, 400
STARTS = 5


def leds_of(count):
    # The flash has two lines, so the line of each backlight is its index on the board plus one.
    added = zip(cycle(BACKLIGHT_LINES), range(len(DEFAULT_LEDS) + 1, count + 1))
    return [*DEFAULT_LEDS, *(backlight(chip, line, f"led{line}") for chip, line in added)]


def start_up_ns(leds):
    with Rig(leds, prefault=False) as rig:
        return rig.start_up_ns


def measure(samples):
    for count in LED_COUNTS:
        leds = leds_of(count)
        yield Row(f"{count} LEDs, start-up", "ms", min(start_up_ns(leds) for _ in range(STARTS)))
        with Rig(leds) as rig:
            _, calls = split_rounds(
                run_probe("brightness", rig.bus.address, BACKLIGHT_PATHS[0], samples.calls))
            yield Row("  SetBrightness, median", "us", median([call.duration for call in calls]))
            yield Row("  resident memory", "KiB", resident_kib(rig.daemon.pid))
            yield Row("  threads of the daemon", "", rig.thread_count)
            yield Row("  threads of the guard", "", len(threads(rig.daemon.guard_pid())))
