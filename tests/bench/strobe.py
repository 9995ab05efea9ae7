# SPDX-License-Identifier: MIT
"""The delay of Strobe and Stop, and the error of a scheduled flash.

The delay runs from sending the call to the edge on the flash's line. The error of a shot of
StrobeAt is the distance from its due time to the nearest rising edge. Three backlights fade up and
down during those shots, so that their trains compete for the real-time thread.
"""

import math
import time

from probe import delay_to_edge, split_rounds, start_probe
from rig import BACKLIGHT_LINES, FLASH, FLASH_PATH, TF, Rig
from table import Row, percentile

PERIOD_US = 10000
SHOT_US = 4000
SHOTS_PER_CALL = 100
# This is no multiple of the period, so that the trains come at every distance from the shots.
FADE_MS = 97
LEAD_NS = 50_000_000


def call_delays(count):
    with Rig() as rig, start_probe("flash", rig.bus.address, FLASH_PATH, count) as flash:
        flash.wait_until_ready()
        strobes, stops = split_rounds(flash.finish())
        rises, falls = zip(*rig.gpio.highs(TF))
    return ([delay_to_edge(call, rises) for call in strobes],
            [delay_to_edge(call, falls) for call in stops])


def fade_until(rig, end):
    tops = {led: rig.client.get(led, "Led.MaxBrightness") for led in BACKLIGHT_LINES}
    up = True
    while time.monotonic_ns() < end:
        for led, top in tops.items():
            rig.client.call(led, "Led.Fade", "uu", top if up else 1, FADE_MS)
        up = not up
        time.sleep(FADE_MS / 1000)


def scheduled_errors(count):
    """A shot that is never lit has an infinite error."""
    due_times = []
    with Rig() as rig:
        while len(due_times) < count:
            start = time.monotonic_ns() + LEAD_NS
            end = start + 1000 * PERIOD_US * SHOTS_PER_CALL
            rig.client.call(FLASH["name"], "Flash.StrobeAt", "tuuu",
                            start, SHOT_US, SHOTS_PER_CALL, PERIOD_US)
            fade_until(rig, end)
            due_times += range(start, end, 1000 * PERIOD_US)
        rises = [rise for rise, _ in rig.gpio.highs(TF)]

    errors = (min(abs(rise - due) for rise in rises) for due in due_times)
    return [error if error < 1000 * PERIOD_US / 2 else math.inf for error in errors]


def measure(samples):
    strobes, stops = call_delays(samples.calls)
    errors = scheduled_errors(samples.shots)
    series = {"delay of Strobe": strobes, "delay of Stop": stops, "error of StrobeAt": errors}
    for name, times in series.items():
        yield Row(f"{name}, median of {len(times)}", "us", percentile(times, 50))
        yield Row("  p99", "us", percentile(times, 99))
    yield Row("  shots that were not lit", "", errors.count(math.inf))
