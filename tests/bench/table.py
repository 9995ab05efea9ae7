# SPDX-License-Identifier: MIT
"""The rows of the table of results. Something that never happened takes an infinite time."""

import math
from typing import NamedTuple

COLUMNS = "  {:<56} {:>11} {:>11} {:>14}  {}"
HEADING = COLUMNS.format("", "ledpulse", "baseline", "goal", "").rstrip()

UNITS = {
    "us": lambda ns: f"{ns / 1e3:.{2 if ns < 1e4 else 0}f} us",
    "ms": lambda ns: f"{ns / 1e6:.2f} ms",
    "KiB": lambda kib: f"{kib:.0f} KiB",
    "%": lambda share: f"{100 * share:.3g} %",
    "": lambda count: f"{count:.0f}",
}


class Row(NamedTuple):
    name: str
    unit: str
    value: float
    baseline: float | None = None
    # A row with a goal has one of these two limits, in the unit of its value.
    at_most: float | None = None
    under: float | None = None

    def met(self):
        """Return whether the goal is met, or None if the row has no goal."""
        if self.at_most is not None:
            return self.value <= self.at_most
        if self.under is not None:
            return self.value < self.under
        return None

    def _cell(self, value, prefix=""):
        if value is None:
            return ""
        return "never" if value == math.inf else prefix + UNITS[self.unit](value)

    def __str__(self):
        goal = self._cell(self.at_most, "<= ") or self._cell(self.under, "< ")
        verdict = {True: "met", False: "MISSED", None: ""}[self.met()]
        return COLUMNS.format(
            self.name, self._cell(self.value), self._cell(self.baseline), goal, verdict).rstrip()


def percentile(values, percent):
    """This uses the nearest rank, so the result is always one of the values."""
    return sorted(values)[math.ceil(len(values) * percent / 100) - 1]


def median(values):
    return percentile(values, 50)
