# SPDX-License-Identifier: MIT
"""Work out a chip's level from a traced line, with the chip models in tests/bus/datasheet.py."""

import importlib
import sys

from host import CHECKOUT

# tests/bus goes last in the path, because some of its modules have the same names as those here.
sys.path.append(str(CHECKOUT / "tests/bus"))
_DATASHEET = vars(importlib.import_module("datasheet"))
_FAMILY = {"g5921": "g5920"}


def _currents(chip):
    """Return the chip's currents in microamps, indexed by level. Level 0 is off."""
    return [0, *reversed(_DATASHEET[_FAMILY.get(chip, chip).upper()])]


def max_level(chip):
    return len(_currents(chip)) - 1


def level_at(trace, file, name, mark):
    """Return the brightness of the board file's LED `name` at `mark`, or None if undefined."""
    led = file.led(name)
    (line,) = map(file.resolve, led["lines"].values())
    edges = [(edge.time_ns, edge.level) for edge in trace.before(mark).edges(line)]
    current = _DATASHEET[_FAMILY.get(led["chip"], led["chip"])](edges, mark.time_ns)
    return None if current is None else _currents(led["chip"]).index(current)


def levels_set(trace, name):
    """Return (mark, level) for each level that the guest's set_levels gave to the LED `name`."""
    return [(mark, int(mark.text.split()[1])) for mark in trace.marks(f"{name} ")]
