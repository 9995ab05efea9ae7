# SPDX-License-Identifier: MIT
"""Captures for ledpulsectl decode, and what it says of them."""

import json

HEADER = "$timescale 1 us $end $var wire 1 ! en $end $enddefinitions $end\n"


def capture(widths, first=0, header=HEADER, ticks_per_us=1):
    rows, now = [header], 0
    for index, width in enumerate(widths):
        rows.append(f"#{round(now * ticks_per_us)} {(first + index) % 2}!\n")
        now += width
    return "".join(rows) + f"#{round(now * ticks_per_us)}\n"


def train(pulses, rest=1000):
    return [*[10, 10] * (pulses - 1), 10, rest]


def events(result, kind="burst", led=None):
    rows = map(json.loads, result.stdout.splitlines())
    return [row for row in rows if row["event"] == kind and led in (None, row["led"])]


def column(result, key, led=None):
    return [burst[key] for burst in events(result, led=led)]
