# SPDX-License-Identifier: MIT
"""The delay of SetBrightness. The baseline is a Ping plus the chip's shortest sequence.

A client sets random levels, and times each call until its reply. It also times a Ping of the
daemon before each call. The baseline of a call is that Ping plus the shortest sequence that the
chip allows for that very change. A call that fails, or that moves no line before its reply, counts
as never answered.
"""

import math

from chips import CHIPS, backlight, shortest_sequence_us
from harness import path_of
from probe import delay_to_edge, run_probe, split_rounds
from rig import Rig
from table import Row, median

LINE = 0
ALLOWANCE_NS = 300_000


def measure(samples):
    for chip in CHIPS:
        with Rig([backlight(chip, LINE)]) as rig:
            rig.client.set_brightness(chip, 0)
            pings, calls = split_rounds(
                run_probe("brightness", rig.bus.address, path_of(chip), samples.calls))
            edges = [ns for ns, _ in rig.gpio.edges(LINE)]

        levels = [0, *(call.argument for call in calls)]
        baseline = median([ping.duration + 1000 * shortest_sequence_us(chip, before, level)
                           for ping, before, level in zip(pings, levels, levels[1:])])
        delays = [call.duration if delay_to_edge(call, edges) < math.inf else math.inf
                  for call in calls]
        yield Row(f"{chip}, median of {len(calls)}", "us", median(delays), baseline,
                  at_most=baseline + ALLOWANCE_NS)
