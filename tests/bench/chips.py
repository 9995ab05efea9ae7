# SPDX-License-Identifier: MIT
"""The single-wire chips of config/chips, and what their files say that a change of level takes.

A chip that is only "like" another has that chip's timing, and is left out. Nothing here uses the
daemon's planner, because the daemon is judged against these results.
"""

import json

from harness import ROOT

_FILES = {path.stem: json.loads(path.read_text())
          for path in sorted((ROOT / "config/chips").glob("*.json"))}
CHIPS = {name: facts for name, facts in _FILES.items()
         if "count" in facts or facts.get("protocol") == "pulse-width"}


def backlight(chip, line, name=None):
    """Return the board file's entry for a backlight. By default it is named after its chip."""
    pin, = CHIPS[chip].get("lines", ["en"])
    resistor = {"r_led_ohms": 24.5} if "sense_millivolt" in CHIPS[chip] else {}
    return {"name": name or chip, "chip": chip, "function": "backlight",
            "lines": {pin: f"GPIO{line}"}} | resistor


def max_level(chip):
    facts = CHIPS[chip]
    return facts.get("levels") or len(facts.get("levels_percent") or facts["levels_microamp"])


def needs_shutdown(chip, level):
    """A chip that restarts its count may reach its top level only by being woken."""
    facts = CHIPS[chip]
    return level == 0 or (facts.get("count") == "restarts" and level == max_level(chip)
                          and facts.get("first_pulse_row", 1) > 0)


def shortest_sequence_us(chip, before, level):
    """Return the time from the first edge until the chip is certain to have the level, if every
    phase is as short as the chip allows and a write takes no time."""
    facts = CHIPS[chip]
    if level == 0:
        return facts["off_us"]
    if needs_shutdown(chip, level):
        return (facts["off_us"] if before else 0) + facts["latch_us"]
    if "count" in facts:
        return _pulses_us(facts, max_level(chip), before, level) + facts.get("latch_us", 0)

    # A bit is a short and a long phase, of the widths that the chip's file tells a sender to use.
    # At the chip's bare minima, a few microseconds, user space could not prove any frame.
    byte = facts["start_us"] + 8 * (facts["short_us"] + facts["long_us"]) + facts["end_us"]
    entry = 0 if before else facts["entry_high_us"] + facts["entry_low_us"]
    return entry + (2 if "address" in facts else 1) * byte + facts.get("latch_us", 0)


def _pulses_us(facts, top, before, level):
    if facts["count"] == "accumulates":
        pulses = ((before or top) - level) % top
    else:
        pulses = top - level + 1 - facts.get("first_pulse_row", 1)
    if not before and facts.get("wake_is_pulse"):
        pulses -= 1
    if not pulses:
        return 0
    wake = 0 if before else facts.get("wake_us", facts["high_min_us"])
    return wake + pulses * facts["low_min_us"] + (pulses - 1) * facts["high_min_us"]
